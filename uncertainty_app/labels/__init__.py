"""Labels for calibrated items, as PDF for rolls and sheets. Nothing is stored: each is made from its certificate."""
