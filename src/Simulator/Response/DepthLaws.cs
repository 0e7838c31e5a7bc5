namespace Bridge.Simulator.Response;

/// <summary>Lattice depth in recoil energies against a steady drive.</summary>
internal static class DepthLaws
{
    /// <summary>An AOM. Beyond saturation the efficiency falls again.</summary>
    public static Func<double, double> Diffraction(double saturationWord, double saturationDepthEr) =>
        word => saturationDepthEr * (1 - Math.Cos(Math.PI * word / saturationWord)) / 2;

    /// <summary>Measured points, joined and continued by straight lines. There is no negative light.</summary>
    public static Func<double, double> Measured(double[] drives, double[] depthsEr) => drive =>
    {
        int upper = 1;
        while (upper < drives.Length - 1 && drives[upper] < drive)
        {
            upper++;
        }

        double slope = (depthsEr[upper] - depthsEr[upper - 1]) / (drives[upper] - drives[upper - 1]);
        return Math.Max(0, depthsEr[upper] + (slope * (drive - drives[upper])));
    };
}
