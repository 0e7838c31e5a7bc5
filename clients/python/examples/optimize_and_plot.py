"""Optimises a ramp for the gateway's apparatus, plays it, and plots what was asked and what was sent."""

import argparse
import subprocess
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from becbridge import Gateway, Waveform

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("experiment")
parser.add_argument("--gateway", default="http://127.0.0.1:50051")
parser.add_argument("--out", type=Path, default=Path("out"))
arguments = parser.parse_args()

with Gateway(arguments.gateway) as gateway:
    arguments.out.mkdir(parents=True, exist_ok=True)
    apparatus = arguments.out / "gateway-apparatus.toml"
    apparatus.write_text(gateway.describe().apparatus_toml, encoding="utf-8")
    optimize = ["becbridge", "optimize", arguments.experiment, "--apparatus", apparatus, "--out", arguments.out]
    subprocess.run(optimize, check=True)

    waveform = Waveform.load(arguments.out / "waveform.csv")
    for margin in gateway.check(waveform).margins:
        print(f"{margin.limit}: {margin.worst:.4g} of {margin.bound:.4g} {margin.unit}")
    shot = gateway.push(waveform, label="from Python")
    tables = gateway.record(shot.id).tables

figure = Figure(figsize=(7, 8), layout="constrained")
asked, *sent = figure.subplots(3, sharex=True)
asked.plot(waveform.time_us, waveform.trap, label="K / K0")
asked.plot(waveform.time_us, waveform.lattice, label="S")
asked.set_title(f"Shot {shot.id}: {shot.state}")
asked.legend()
for axes, table in zip(sent, tables):
    edges_us = table.sample_us * np.cumsum([0, *table.samples])
    axes.stairs(table.offset + table.scale * np.array(table.codes), edges_us, baseline=None)
    axes.set_ylabel(f"{table.device} command ({table.unit})")
sent[-1].set_xlabel("time after the trigger (µs)")
figure.savefig(arguments.out / "shot.png")
print(f"Wrote {arguments.out / 'shot.png'}")
