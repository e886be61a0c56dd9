ingot_library(USES tools/analysis/output)
ingot_embed(ReportAsset report.css report.js)
