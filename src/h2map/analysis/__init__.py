"""What-if questions: scenarios side by side, sensitivity and uncertainty."""
