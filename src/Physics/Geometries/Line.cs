using System.Numerics;
using Bridge.Numerics.Transforms;

namespace Bridge.Physics.Geometries;

/// <summary>The paper's one-dimensional equation: a single row of unit area.</summary>
internal sealed class Line(EvenAxis axis) : IGeometry
{
    public EvenAxis Axis => axis;

    public IReadOnlyList<Row> Rows { get; } = [new Row(0, 0, 1)];

    public IReadOnlyList<Cut> Cuts => [];

    public TransverseOperator[] OfTransverseEnergies(Func<double, Complex> response) => [];
}

/// <summary>A line has nothing to refine across the lattice.</summary>
internal sealed record LineSection : CrossSection
{
    public override string Name => "line";

    public override int Rows => 1;

    public override double MaxKineticEnergy => 0;

    public override bool IsTooLarge => false;

    public override string SizeInWords => "";

    public override string LimitInWords => "";

    public override CrossSection Finer() => this;

    public override CrossSection Wider() => this;

    public override IGeometry Build(EvenAxis axis) => new Line(axis);

    public override double[] ToNumbers() => [1, 0];
}
