using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Physics.Tests.Experiments;

public sealed class ExperimentFileTests
{
    private static readonly string Rubidium = File.ReadAllText(Repository.Example("rubidium.toml"));

    [Fact]
    public void Laboratory_units_give_back_the_papers_numbers()
    {
        // The paper's x0 = 20.3 µm, t0 = 75 ms, K0 = 779 and U = 1039, which it rounds to three or four digits.
        var sodium = new LabCloud(22.989769282, 54.5, 1, 59.228, 59.228, 589, 10);
        sodium = sodium with { Atoms = Math.Pow(20.3 / sodium.Scale(Coupling.ThomasFermi).LengthUnitUm, 5) };

        var (model, timeUnitUs, _) = sodium.Scale(Coupling.ThomasFermi);

        Assert.Equal(1, timeUnitUs / 75_000, 0.01);
        Assert.Equal(1, model.Trap / 779, 0.02);
        Assert.Equal(1, model.Interaction / 1039, 0.02);
        Assert.Equal(216.5512, model.Wavenumber, 1e-3);
    }

    [Fact]
    public void Both_couplings_describe_the_same_three_dimensional_cloud()
    {
        Experiment Cloud(string coupling) => Experiment.Parse($"{Rubidium}\n[model]\nradial = \"fixed\"\ncoupling = \"{coupling}\"");
        Experiment one = Cloud("thomas-fermi");
        Experiment other = Cloud("quasi-1d");

        Assert.Equal(one.Model.Radius * one.LengthUnitUm, other.Model.Radius * other.LengthUnitUm, 1e-9);
        Assert.Equal(40, one.TrapHz, 1e-9);
        Assert.Equal(40, other.TrapHz, 1e-9);
    }

    [Theory]
    [InlineData("100_000", "130_000")]
    [InlineData("100", "130")]
    public void An_atom_factor_gives_the_cloud_of_that_atom_number(string atoms, string more)
    {
        var scaled = With("100_000", atoms).WithAtomFactor(1.3);
        var written = With("100_000", more);

        Assert.Equal(written.Model.Radius * written.LengthUnitUm, scaled.Model.Radius * scaled.LengthUnitUm, 1e-9);
    }

    [Fact]
    public void A_mass_stands_for_a_species() =>
        Assert.Equal(Experiment.Parse(Rubidium).Model, With("species = \"Rb87\"", "mass_amu = 86.909180531").Model);

    [Fact]
    public void Every_species_has_about_the_mass_in_its_name() => Assert.All(
        Species.All, species => Assert.Equal(int.Parse(species.Name.Where(char.IsDigit).ToArray(), provider: null), species.MassAmu, 0.1));

    [Theory]
    [InlineData("atoms = 100_000", "atoms = -5", "line 6: condensate.atoms")]
    [InlineData("atoms = 100_000", "atoms = nan", "line 6: condensate.atoms")]
    [InlineData("trap_hz = 40", "trap_hx = 40", "trap_hz")]
    [InlineData("controls", "control", "controls")]
    [InlineData("Rb87", "Rb78", "Rb87")]
    [InlineData("100.4", "-20", "collapse above about 649 atoms")]
    [InlineData("rise_us = 2000", "rise_us = 5000", "longer than the ramp")]
    [InlineData("[\"trap\"]", "[]", "nothing to optimise")]
    [InlineData("[\"trap\"]", "[\"trap\"]\nobjective = \"flat-sites\"", "needs radial motion")]
    [InlineData("[ramp]", "[scaled]\ntrap = 1\n[ramp]", "one set of units")]
    [InlineData("[ramp]", "[limits]\ntrap_max = 0.5\n[ramp]", "limits.trap_max")]
    public void A_wrong_file_is_refused_with_its_cause(string old, string replacement, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => With(old, replacement)).Message);

    [Theory]
    [InlineData("100_000", "100_000", "4.0 rad")]
    [InlineData("100_000", "1000", "2.03 radial quanta")]
    [InlineData("100_000", "50", "A site holds only")]
    [InlineData("\"Rb87\"\nscattering_length_a0 = 100.4", "\"Cs133\"", "210 a0 was assumed")]
    [InlineData("100.4\natoms = 100_000", "-20\natoms = 500", "may collapse")]
    public void A_doubtful_model_gets_a_warning_with_its_number(string old, string replacement, string warning) =>
        Assert.Contains(With(old, replacement).Warnings, each => each.Contains(warning, StringComparison.Ordinal));

    [Fact]
    public void A_cloud_with_radial_motion_gets_no_warning() =>
        Assert.Empty(Experiment.Parse($"{Rubidium}\n[model]\nradial = \"follows-trap\"").Warnings);

    private static Experiment With(string old, string replacement) =>
        Experiment.Parse(Rubidium.Replace(old, replacement, StringComparison.Ordinal));
}
