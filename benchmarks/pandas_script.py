"""The script that pipeassess replaces: read, apply Modified B31G, sort, write."""

import sys

import numpy as np
import pandas as pd

listing = pd.read_csv(sys.argv[1])
loss = listing[listing["depth [%]"].notna()].copy()
z = loss["length [mm]"] ** 2 / (loss["OD [mm]"] * loss["t [mm]"])
short = z.clip(upper=50)
folias = np.where(z <= 50, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2), 0.032 * z + 3.3)
area = 0.85 * loss["depth [%]"] / 100
loss["burst"] = (
    (loss["SMYS [MPa]"] + 68.95) * 2 * loss["t [mm]"] / loss["OD [mm]"] * (1 - area) / (1 - area / folias)
)
loss["safe"] = 0.72 * loss["burst"]
loss["erf"] = loss["MAOP [MPa]"] / loss["safe"]
loss.sort_values("erf", ascending=False).to_csv(sys.argv[2], index=False)
