ingot_layer(analysis RECURSE USES ingot_export ingot_loader ingot_query)
ingot_embed(ingot_analysis ReportFile structure/report.css structure/report.js)
