using Bridge.Waveforms;

namespace Bridge.Lab.Export;

/// <summary>A Python module that plays the shot through two <c>AnalogOut.customramp</c> calls.</summary>
internal static class LabscriptExport
{
    public static Exported Make(SequencerShot shot)
    {
        var settings = shot.Settings;
        if (char.IsAsciiDigit(settings.TrapChannel[0]) || char.IsAsciiDigit(settings.LatticeChannel[0]))
        {
            throw new InputException(
                $"{shot.Apparatus.Name}: labscript knows outputs by name. Under [export], give each channel its AnalogOut's name.");
        }

        shot = shot.Rounded(perVolt: 1e6).Checked();
        return new Exported(shot, ("bridge_ramp.py", Exported.Fill(
            "labscript.py.in",
            shot,
            ("coil", $"{settings.TrapChannel}"),
            ("lattice", $"{settings.LatticeChannel}"),
            ("sample_ns", $"{settings.SampleNs}"),
            ("coil_volts", $"{Exported.List(shot.TrapVolts)}"),
            ("lattice_volts", $"{Exported.List(shot.LatticeVolts)}"))));
    }
}
