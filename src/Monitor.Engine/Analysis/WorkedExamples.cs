namespace OperatorMonitor.Engine.Analysis;

/// <summary>An example to start each analysis from. Each call gives a new one, free to change.</summary>
internal static class WorkedExamples
{
    /// <summary>Akhmedzhanov and Krymsky's valve change. The steps' names and the admissible HEP are ours.</summary>
    public static HeartAssessment Heart() =>
        new()
        {
            Steps =
            [
                new()
                {
                    Name = "Change the valve's state",
                    Task = "B",
                    Conditions = [new() { Number = 15, Strength = 0.7 }, new() { Number = 29, Strength = 0.3 }],
                    Rates = new()
                    {
                        ReferenceHours = 4,
                        Low = 0.06,
                        High = 0.08,
                    },
                },
                .. Enumerable.Range(1, 4).Select(CommandStep),
            ],
            Hours = 2,
            AdmissibleHep = 0.3,
        };

    public static ResponseAssessment Response() => new() { Preset = "intermediate" };

    /// <summary>The exam is Kirillin and Iosifov's. The tests are made up.</summary>
    public static TrainingAssessment Training() =>
        new()
        {
            Exams = [new() { Correct = 700, Of = 800 }],
            Target = 0.999,
            Confidence = 0.9,
            Tests =
            [
                new()
                {
                    Name = "Bench test",
                    Rate = 0.05,
                    Duration = 40,
                },
                new()
                {
                    Name = "System test",
                    Rate = 0.02,
                    Duration = 60,
                },
            ],
        };

    private static HeartStep CommandStep(int number) =>
        new()
        {
            Name = $"Respond to command {number}",
            Task = "H",
            Conditions = [new() { Number = 2, Strength = 1 }],
        };
}
