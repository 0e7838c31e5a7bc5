"""Reads what falling.xmds prints, and prints the cloud's figures as JSON."""

import json
import sys

import numpy as np


def main() -> None:
    lines = [line.split() for line in sys.stdin if line.strip()]
    seconds = next(float(line[1]) for line in lines if line[0] == "seconds")
    table = np.array([line[1:] for line in lines if line[0] == "psi"], dtype=float)
    table = table[np.lexsort((table[:, 2], table[:, 1], table[:, 0]))]
    x_um, y_um, z_um = (np.unique(table[:, axis]) for axis in range(3))
    psi = (table[:, 3] + 1j * table[:, 4]).reshape(len(x_um), len(y_um), len(z_um))
    psi /= np.linalg.norm(psi)

    momenta = 2 * np.pi * np.fft.fftfreq(len(z_um), z_um[1] - z_um[0])
    momentum = np.sum(momenta * np.abs(np.fft.fft(psi, norm="ortho")) ** 2)
    psi *= np.exp(-1j * momentum * z_um)

    atoms = np.sum(np.abs(psi) ** 2, axis=(1, 2))
    phasors = np.sum(np.abs(psi) * psi, axis=(1, 2))
    figures = {
        "phase_spread": 1 - abs(phasors.sum()) ** 2,
        "site_spread": 1 - abs(np.sum(atoms * phasors / np.abs(phasors))) ** 2,
        "height_um": np.sum(z_um * np.abs(psi) ** 2),
        "seconds": seconds,
    }
    print(json.dumps(figures))


main()
