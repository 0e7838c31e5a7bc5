using Bridge.Apparatus.Actuators;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Lab.Export;

/// <summary>
/// A file of few points for each of Cicero's channels. Its numbers have no decimal mark, since it reads them in the PC's locale.
/// </summary>
internal static class CiceroExport
{
    // Cicero's editor builds controls for every point.
    private const int MostPoints = 1000;

    // The atoms do not follow the lattice faster than this, even where its servo does.
    private const double LeastLagUs = 5;

    public static Exported Make(SequencerShot shot, CancellationToken cancellation)
    {
        shot = shot.Rounded(perVolt: 1e6);
        Polyline Simplify(double[] volts, Actuator device, double tolerance) =>
            Polyline.Fit(
                volts,
                Math.Exp(-device.SampleUs / Math.Max(device.LagUs, LeastLagUs)),
                tolerance * volts.Max(Math.Abs),
                MostPoints,
                cancellation)
            ?? throw new InputException(
                $"{shot.Name}: the {device.Name} would need more than {MostPoints} points, too many for Cicero. "
                + "Smooth the ramp, or leave more room to its limits.");

        // A ramp at the edge of a limit may cross it when simplified, and then needs more points.
        for (double tolerance = 1e-4; ; tolerance /= 4)
        {
            Polyline coil = Simplify(shot.TrapVolts, shot.Apparatus.Trap, tolerance), lattice = Simplify(
                shot.LatticeVolts, shot.Apparatus.Lattice, 1e-4);
            var played = shot with { TrapVolts = coil.Samples(), LatticeVolts = lattice.Samples() };
            if (played.FindProblem() is null || tolerance < 1e-9)
            {
                return new Exported(
                    played.Checked(),
                    File(shot.Apparatus.Trap.Name, shot.Settings.TrapChannel, coil),
                    File("lattice", shot.Settings.LatticeChannel, lattice));
            }
        }

        // Cicero holds the value at each sample's start, so that is where the points stand.
        (string, string) File(string role, string channel, Polyline line) =>
            ($"{role}-{channel}.txt", string.Concat(line.Knots.Select((sample, index) =>
            $"{NumberText.WithoutMark(sample * shot.Settings.SampleNs / 1e9)},{NumberText.WithoutMark(line.Values[index])}\r\n")));
    }
}
