"""The speed targets of docs/performance.md, each as a ratio within one run."""
