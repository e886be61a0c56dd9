ingot_library(USES tools/analysis tools/analysis/draw)
ingot_embed(ReportFile report.css report.js)
