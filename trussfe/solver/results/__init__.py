"""The results of an analysis, by case, member and envelope."""
