"""Run variants in a supervised process, time them, and store what they find."""
