"""Runs an exported module against a stand-in for labscript or ARTIQ, and prints each output's steps: channel, nanoseconds, volts."""
import builtins
import contextlib
import inspect
import runpy
import sys
import types

import numpy as np


class AnalogOut:
    def __init__(self, channel):
        self.channel = channel

    def customramp(self, t, duration, function, *, samplerate):
        assert function.__name__
        ticks = np.arange(round(duration * samplerate)) / samplerate
        steps = zip([*ticks, duration], [*function(ticks + 0.5 / samplerate, duration), float(function(duration, duration))])
        for time, volts in steps:
            print(self.channel, round((t + time) * 1e9), volts)


class Crate:
    """Core, DMA and Fastino in one. A write goes out with the next frame of 392 ns."""

    def __init__(self):
        self.now, self.writes, self.epoch, self.recorded, self.played_at = 0, [], 0, None, None

    def reset(self):
        self.now += 125_000

    break_realtime = reset

    def delay_mu(self, delay):
        assert isinstance(delay, np.int64) and delay > 0
        self.now += delay

    def set_dac_mu(self, dac, code):
        assert type(code) is int and 0 <= code <= 65535
        assert not self.writes or self.now // 8 > self.writes[-1][0] // 8, "RTIO collision"
        self.writes.append((self.now, dac, code))

    @contextlib.contextmanager
    def record(self, name):
        saved, self.now, self.writes = (self.now, self.writes), 0, []
        self.epoch += 1
        yield
        self.recorded = {name: (self.now, self.writes)}
        self.now, self.writes = saved

    def get_handle(self, name):
        return self.epoch, *self.recorded[name]

    def playback_handle(self, handle):
        epoch, length, writes = handle
        assert epoch == self.epoch
        self.played_at = self.now
        self.writes += [(self.now + time, dac, code) for time, dac, code in writes]
        self.now += length


def kernel(body):
    """ARTIQ quotes a module's list or array as a literal (quote and visit_Name in compiler/embedding.py), and a literal takes
    fresh stack each time that it is reached."""
    def checked(*arguments):
        for name, value in inspect.getclosurevars(body).globals.items():
            assert not isinstance(value, (list, np.ndarray)), f"The kernel {body.__name__} builds {name} on its stack."
        return body(*arguments)

    return checked


def labscript(path):
    builtins.coil_ao, builtins.lattice_ao = AnalogOut(0), AnalogOut(1)
    runpy.run_path(path)["play"](0)


def artiq(path):
    crate = Crate()

    class EnvExperiment:
        def get_device(self, name):
            assert name in ("core", "core_dma", "fastino0")
            return crate

        def setattr_device(self, name):
            setattr(self, name, self.get_device(name))

    sys.modules["artiq.experiment"] = types.SimpleNamespace(EnvExperiment=EnvExperiment, delay_mu=crate.delay_mu, kernel=kernel)
    experiment = runpy.run_path(path)["BridgeRamp"]()
    experiment.build()
    experiment.run()
    for time, dac, code in crate.writes:
        print(dac, -(-time // 392) * 392 - crate.played_at, (code - 32768) / 3276.8)


{"labscript": labscript, "artiq": artiq}[sys.argv[1]](sys.argv[2])
