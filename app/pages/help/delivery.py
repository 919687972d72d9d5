"""The table on the delivery page."""

data = {"rates": [{"start": 0, "days": 3, "cost": "4.90"}, {"start": 50, "days": 2, "cost": "0"}]}
