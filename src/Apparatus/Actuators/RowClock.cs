using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Actuators;

/// <summary>The times at which a response is worked out: row n lies at n × step, from row 0 to row <c>Steps</c>.</summary>
internal readonly record struct RowClock(int Steps, double StepUs)
{
    /// <summary>An actuator's command at each row, as it follows a table with its delay and its lag.</summary>
    public double[] Follow(Table table, Actuator actuator)
    {
        double[] commands = CommandsBetweenRows(table, actuator);
        double[] rows = new double[Steps + 1];
        rows[0] = actuator.CommandAt(table.FirstLevel);
        var lag = new FirstOrderLag(actuator.LagUs, StepUs, rows[0]);
        for (int step = 0; step < Steps; step++)
        {
            // With no lag, a row on the edge of a stair takes the middle of it.
            double next = commands[Math.Min(step + 1, Steps - 1)];
            rows[step + 1] = actuator.LagUs > 0 ? lag.Step(commands[step]) : (commands[step] + next) / 2;
        }

        return rows;
    }

    private double[] CommandsBetweenRows(Table table, Actuator actuator)
    {
        double[] commands = new double[Steps];
        int stair = 0;
        long endSample = table.Steps[0].Samples;
        for (int step = 0; step < Steps; step++)
        {
            double sample = (((step + 0.5) * StepUs) - actuator.DelayUs) / actuator.SampleUs;
            while (sample >= endSample && stair + 1 < table.Steps.Count)
            {
                stair++;
                endSample += table.Steps[stair].Samples;
            }

            commands[step] = actuator.CommandAt(table.LevelOf(table.Steps[stair].Code));
        }

        return commands;
    }
}
