"""Labelled trials, the windows that are cut from them, their channel layout, and the folds that split them."""
