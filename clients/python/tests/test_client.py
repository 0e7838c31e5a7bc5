"""Needs a gateway on examples/apparatus.toml, named by BECBRIDGE_URL and BECBRIDGE_CREDENTIALS. hil starts one."""

import os
import shutil
import tempfile
import unittest
from pathlib import Path

import numpy as np

from becbridge import Gateway, GatewayError, Waveform, WaveformRefused

URL = os.environ["BECBRIDGE_URL"]
CREDENTIALS = os.environ["BECBRIDGE_CREDENTIALS"]
LAW = Path(__file__).parents[3] / "examples" / "law.csv"


def ramp(top=1.2):
    time_us = np.linspace(0, 200, 21)
    rise = np.sin(np.pi / 2 * time_us / 200) ** 2
    return Waveform(time_us, 1 + (top - 1) * rise, rise, trap_hz=59.228, depth_er=8)


class ClientTest(unittest.TestCase):
    def setUp(self):
        self.gateway = Gateway(URL, CREDENTIALS)
        self.addCleanup(self.gateway.close)

    def test_the_law_is_loaded_and_checked(self):
        verdict = self.gateway.check(Waveform.load(LAW))

        self.assertTrue(verdict.playable)
        worst = {margin.limit: margin.worst for margin in verdict.margins}
        self.assertAlmostEqual(worst["coil.supply_volts"], 16, delta=0.6)

    def test_a_pushed_shot_is_journalled_with_its_arrays_and_takes_a_measurement(self):
        shot = self.gateway.push(ramp(), label="µ pushed", end="release", hold_ms=0)

        self.assertEqual((shot.state, shot.fired), ("done", True))
        self.assertEqual([found.id for found in self.gateway.shots("µ")], [shot.id])
        record = self.gateway.record(shot.id)
        np.testing.assert_array_equal(Waveform.from_message(record.waveform).trap, ramp().trap)
        self.assertEqual(sum(record.tables[1].samples), 200)
        self.assertIsNone(self.gateway.measurement(shot.id))
        self.assertIsNone(self.gateway.measurement(shot.id, timeout_s=0.05))
        self.gateway.attach_measurement(shot.id, np.arange(-2, 3), np.float32([1, 0, 4, 0, 1]))
        np.testing.assert_array_equal(self.gateway.measurement(shot.id, timeout_s=600).signal, [1, 0, 4, 0, 1])

    def test_a_refusal_carries_its_verdict(self):
        with self.assertRaisesRegex(WaveformRefused, "coil.supply_volts") as caught:
            self.gateway.push(ramp(top=4))

        self.assertIn("coil.max_amps", [violation.limit for violation in caught.exception.verdict.violations])

    def test_the_lease_is_exclusive_and_anybody_may_watch_and_abort(self):
        with self.gateway.lease("first") as lease, Gateway(URL, CREDENTIALS) as other:
            shot = lease.arm(lease.upload(ramp()).id)
            with self.assertRaises(GatewayError) as caught:
                other.push(ramp())
            self.assertEqual(caught.exception.reason, "LEASE_HELD")
            self.assertEqual(next(other.watch()).owner, "first")

            self.assertFalse(other.abort("enough").blockers)

            with self.assertRaisesRegex(GatewayError, "enough"):
                lease.trigger(shot.id)
            self.assertEqual(self.gateway.wait(shot.id).fired, False)

    def test_ctrl_c_ends_a_hold(self):
        with self.assertRaises(KeyboardInterrupt), self.gateway.lease() as lease:
            shot = lease.play(ramp(), end="hold")
            raise KeyboardInterrupt

        self.assertEqual((shot.state, self.gateway.wait(shot.id).state), ("holding", "aborted"))
        self.assertEqual(self.gateway.status().owner, "")

    def test_a_wrong_token_is_refused(self):
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(Path(CREDENTIALS, "gateway.crt"), folder)
            Path(folder, "token").write_text("0" * 64)
            with Gateway(URL, folder) as stranger, self.assertRaises(GatewayError) as caught:
                stranger.status()

        self.assertEqual(caught.exception.code, "UNAUTHENTICATED")

    def test_what_is_no_waveform_is_refused(self):
        for trap in ([[1, 1]], [1, 1j], [1, np.nan], np.ma.array([1, 9], mask=[False, True])):
            with self.assertRaisesRegex(ValueError, "trap"):
                Waveform([0, 1], trap, [0, 0], trap_hz=60, depth_er=8)
        with self.assertRaisesRegex(GatewayError, "Time must start at 0"):
            self.gateway.check(Waveform([1, 0], [1, 1], [0, 0], trap_hz=60, depth_er=8))
        with self.assertRaisesRegex(ValueError, "apparatus.toml"):
            Waveform.load(LAW.with_name("apparatus.toml"))
        with tempfile.TemporaryDirectory() as folder, self.assertRaisesRegex(ValueError, "#DIV/0!"):
            Path(folder, "law.csv").write_text(LAW.read_text().replace("\n2.5,", "\n#DIV/0!,"))
            Waveform.load(Path(folder, "law.csv"))
