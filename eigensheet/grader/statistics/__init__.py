"""What a class's marks say: item analysis, and copying."""
