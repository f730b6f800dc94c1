"""What every other folder needs: messages, progress, units, quantities and dates."""
