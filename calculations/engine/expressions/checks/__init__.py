"""What dimensions alone cannot catch in a formula: temperature scales, levels, turns and repeated conversions."""
