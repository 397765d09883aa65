"""What the pages and the PDF report share: labels, number formats, tables, charts and map classes."""
