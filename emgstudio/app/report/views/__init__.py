"""The tabs of Report: a muscle, the pages and the classifier."""
