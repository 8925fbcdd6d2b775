"""What bench/measure runs. bench/README.md describes it."""
