"""Results as tables, charts, JSON and sheets."""
