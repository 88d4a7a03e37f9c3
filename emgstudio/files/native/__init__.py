"""Our own formats: `.emgrec`, `.emgstudy` and `.emgmodel`. docs/files.md defines them."""
