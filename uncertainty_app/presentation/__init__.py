"""How an evaluation is shown: tables, charts and the steps of the calculation."""
