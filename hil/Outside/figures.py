"""Reads the output of paper.xmds, and prints its four figures and its seconds as JSON. It shares no code with the product."""
import json
import sys

import numpy as np

SITES = 204
DEPTH_ER = 125000 / (216.5512**2 / 4)

lines = [line.split() for line in sys.stdin if line.strip()]
psi = np.array([complex(float(line[1]), float(line[2])) for line in lines if line[0] == "psi"])
atoms = abs(psi) ** 2 / np.vdot(psi, psi).real
theta = np.angle(psi)
mean = np.average(np.exp(1j * theta), weights=atoms)

# One lattice site of the plane-wave Hamiltonian for each quasimomentum, in recoil energies.
spectrum = np.fft.fft(psi) / np.linalg.norm(np.fft.fft(psi))
harmonics = np.arange(-4, 5)
neighbours = abs(harmonics[:, None] - harmonics) == 1
in_band = 0.0
for wave in range(-SITES // 2, SITES // 2):
    waves = wave + SITES * harmonics
    _, states = np.linalg.eigh(np.diag((2 * waves / SITES) ** 2) + neighbours * DEPTH_ER / 4)
    in_band += abs(states[:, 0] @ spectrum[waves]) ** 2

print(json.dumps({
    "phase_spread": 1 - abs(mean) ** 2,
    "phase_rms_rad": np.average(np.angle(psi / mean) ** 2, weights=atoms) ** 0.5,
    "cos_variance": np.average(np.cos(theta) ** 2, weights=atoms) - mean.real**2,
    "excited_fraction": 1 - in_band,
    "seconds": next(float(line[1]) for line in lines if line[0] == "seconds"),
}))
