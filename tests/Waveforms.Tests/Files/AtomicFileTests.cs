namespace Bridge.Waveforms.Tests.Files;

public sealed class AtomicFileTests
{
    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new TempFolder();
        string path = folder.Write("result.json", "old");

        Assert.Throws<InputException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Creates_folders_and_replaces_files()
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("a/b/c.txt");

        AtomicFile.WriteText(path, "first");
        AtomicFile.WriteText(path, "µ");

        Assert.Equal("µ"u8.ToArray(), File.ReadAllBytes(path));
    }

    [Fact]
    public void A_file_is_refused_as_an_output_folder()
    {
        using var folder = new TempFolder();

        Assert.Contains("output folder", Assert.Throws<InputException>(() => AtomicFile.PrepareFolder(folder.Write("out", ""))).Message);
    }
}
