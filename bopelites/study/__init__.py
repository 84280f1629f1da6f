"""The record of a run, ask and tell, and the reports."""
