using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Tests.Journal;

public sealed class CsvExportTests
{
    [Theory]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData("\t@SUM(A1)", "\"'@SUM(A1)\"")]
    [InlineData("-2 dB;+3", "\"'-2 dB;'+3\"")]
    [InlineData("say \"hi\",\n=x", "\"say \"\"hi\"\", =x\"")]
    public async Task A_label_stays_one_cell_of_text(string label, string cell)
    {
        using var folder = new TempFolder();
        await using var rig = await Rig.StartAsync();
        await rig.PlayAsync(rig.Request(label: label));

        string[] lines = File.ReadAllLines(CsvExport.Write([rig.Gateway.GetShot(1)], folder.Root));

        Assert.Equal(2, lines.Length);
        Assert.Contains($",\"done\",\"yes\",\"\",{cell},\"test\",", lines[1], StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_waveform_reads_back_and_each_step_has_its_time_and_level()
    {
        using var folder = new TempFolder();
        await using var rig = await Rig.StartAsync();
        await rig.PlayAsync(rig.Request(Samples.Rows((0, 1, 0), (10, 1, 0), (12, 1, 0.8))));

        CsvExport.Write([rig.Gateway.GetShot(1)], folder.Root);

        Assert.Equal(rig.Gateway.GetShot(1).Waveform, WaveformFile.Read(folder.PathOf("shot-1/waveform.csv")).ToMessage());
        string[] lattice = File.ReadAllLines(folder.PathOf("shot-1/lattice.csv"));
        Assert.Equal(["time_us,samples,code,word", "0,9,0,0", "11,2000,4096,4096"], [lattice[0], lattice[1], lattice[4]]);
    }
}
