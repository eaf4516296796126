"""The objectives: what a clustering costs, and nothing about finding one."""
