using Bridge.Protos.V1;
using Bridge.Waveforms;
using PureHDF;

namespace Bridge.DeviceGateway.Journal;

/// <summary>Writes one HDF5 file with a group for each shot.</summary>
internal static class Hdf5Export
{
    /// <summary>Returns the file's path.</summary>
    public static string Write(IEnumerable<ShotRecord> records, string folder)
    {
        var file = new H5File { Attributes = { [FormatVersion.Key] = 1 } };
        foreach (var record in records)
        {
            var shot = new H5Group { ["waveform"] = Group(ShotFacts.Columns(record.Waveform)), ["apparatus"] = record.ApparatusToml };
            shot.Attributes = ShotFacts.Fields.ToDictionary(field => field.Name, field => field.Of(record));
            foreach (var table in record.Tables)
            {
                shot[table.Device] = Group(ShotFacts.Columns(table));
            }

            if (record.Measurement is { } measurement)
            {
                shot["measurement"] = Group(ShotFacts.Columns(measurement));
            }

            file[$"shot-{record.Shot.Id}"] = shot;
        }

        string path = Path.Combine(folder, "shots.h5");
        AtomicFile.Write(path, stream => file.Write(stream));
        return path;
    }

    private static H5Group Group((string Name, double[] Values)[] columns)
    {
        var group = new H5Group();
        foreach (var (name, values) in columns)
        {
            group[name] = values;
        }

        return group;
    }
}
