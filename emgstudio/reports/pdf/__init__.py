"""Pages drawn with Qt: as a PDF with vector plots, or as pictures for the window. Lengths are in points."""
