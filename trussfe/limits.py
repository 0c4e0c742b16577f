"""Sizes past which input is refused at once. All lie far above real use."""

FILE_BYTES = 50_000_000
WORKBOOK_CELLS = 2_000_000
NESTING = 16
MEMBERS = 500_000
NODES = 1_000_000
BATCH_IN_MEMORY = 20_000_000
RESULT_VALUES = 1_000_000_000
"""The count of numbers that one result may hold in memory: 8 GB."""
MAGNITUDE = 1e30
"""The bound on every quantity, whose inverse bounds every size, so that their products cannot overflow."""
