"""Figures drawn from core results, shared by the window, the paper and the workbook."""
