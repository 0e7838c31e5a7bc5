"""Turns a time-of-flight image into a momentum distribution, and attaches it to the shot that fired last."""

import argparse
from pathlib import Path

import numpy as np

from becbridge import Gateway

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("image", type=Path, help="a .npy of optical density, with the lattice along its rows")
parser.add_argument("--pixels-per-hbar-k", type=float, required=True, help="half the distance to a side peak")
parser.add_argument("--centre-pixel", type=float, required=True, help="where atoms at rest land")
parser.add_argument("--gateway", default="http://127.0.0.1:50051")
arguments = parser.parse_args()

signal = np.load(arguments.image).sum(axis=0)
momentum = (np.arange(signal.size) - arguments.centre_pixel) / arguments.pixels_per_hbar_k

with Gateway(arguments.gateway) as gateway:
    shot = next((shot for shot in gateway.shots() if shot.fired), None)
    if shot is None:
        raise SystemExit("No shot has fired yet.")
    gateway.attach_measurement(shot.id, momentum, signal, source=arguments.image.name)

print(f"Shot {shot.id}: {signal[abs(momentum) < 1].sum() / signal.sum():.0%} of the atoms are in the central peak.")
