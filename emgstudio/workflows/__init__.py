"""Jobs that read recordings and analyse them: sites, cohorts and controls, with a cache and on many cores."""
