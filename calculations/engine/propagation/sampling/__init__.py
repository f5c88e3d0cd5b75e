"""Monte Carlo trials (JCGM 101): drawing inputs, running the model, and summarising any number of results."""
