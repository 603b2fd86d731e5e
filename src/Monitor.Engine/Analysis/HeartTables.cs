namespace OperatorMonitor.Engine.Analysis;

/// <summary>
/// A generic task type, with its nominal error probability and that figure's 5th and 95th percentiles.
/// </summary>
public sealed record HeartTaskType(string Type, string Description, double Nominal, double Low, double High);

/// <summary>
/// An error-producing condition, and the factor by which it multiplies the error probability at full strength.
/// </summary>
public sealed record HeartConditionType(int Number, string Description, double Weight, string? Note = null);

/// <summary>
/// Williams's tables, as Akhmedzhanov and Krymsky print them, with two misprints corrected: see docs/analyses.md.
/// </summary>
public static class HeartTables
{
    public static IReadOnlyList<HeartTaskType> Tasks { get; } =
    [
        new("A", "Wholly unfamiliar, hurried, consequences not understood", 0.55, 0.35, 0.97),
        new(
            "B",
            "Change or restore a system's state in one attempt, unsupervised and without a procedure",
            0.26,
            0.14,
            0.42
        ),
        new("C", "Complex, needing much understanding and skill", 0.16, 0.12, 0.28),
        new("D", "Fairly simple, done quickly or with little attention", 0.09, 0.06, 0.13),
        new("E", "Routine and well practised, needing little skill", 0.02, 0.007, 0.045),
        new("F", "Change or restore a system's state by procedure, with some checking", 0.003, 0.0008, 0.007),
        new(
            "G",
            "Wholly familiar and frequent, by trained and motivated staff with time to correct errors",
            0.0004,
            0.00008,
            0.009
        ),
        new("H", "Respond to a command where automation interprets the system's state", 0.00002, 0.000006, 0.00009),
        new("M", "None of the above", 0.03, 0.008, 0.11),
    ];

    public static IReadOnlyList<HeartConditionType> Conditions { get; } =
    [
        new(1, "Important situation that is rare or new", 17),
        new(2, "Too little time to find and correct an error", 11),
        new(3, "Weak signal against noise", 10),
        new(4, "Information is too easy to suppress or override", 9),
        new(5, "Spatial or functional information is not shown in a usable form", 8),
        new(6, "Operator's and designer's mental models differ", 8),
        new(7, "No obvious way to undo an unintended action", 8),
        new(8, "Too much information at once", 6),
        new(9, "A habit must be unlearned for an opposite technique", 6),
        new(10, "Knowledge must pass between tasks without loss", 5.5),
        new(11, "Performance standards are unclear", 5),
        new(12, "Perceived risk differs from real risk", 4),
        new(13, "Feedback is poor or ambiguous", 4),
        new(14, "No clear, prompt confirmation of an action", 3),
        new(15, "Inexperienced operator", 3),
        new(16, "Procedures or colleagues pass on poor information", 3),
        new(17, "Little or no independent checking", 3),
        new(18, "Short-term and long-term goals conflict", 2.5),
        new(19, "No second source to verify information", 2.5),
        new(20, "Education does not match the task", 2),
        new(21, "Incentive to use a more dangerous procedure", 2),
        new(22, "Little exercise of mind or body outside the job", 1.8),
        new(23, "Instruments are noticeably unreliable", 1.6),
        new(24, "Judgements beyond the operator's ability or experience", 1.6),
        new(25, "Roles and responsibility are unclear", 1.6),
        new(26, "No obvious way to keep track of the process", 1.4),
        new(27, "Physical limits may be exceeded", 1.4),
        new(28, "The task has little meaning", 1.4),
        new(29, "High emotional stress", 1.3),
        new(30, "Signs of illness, such as fever", 1.2),
        new(31, "Low morale", 1.2),
        new(32, "Displays and procedures are inconsistent", 1.2),
        new(33, "Poor or hostile environment", 1.15),
        new(
            34,
            "Long inactivity or monotonous cycles",
            1.1,
            "1.1 for the first half hour, then 1.05 for each further hour"
        ),
        new(35, "Disturbed sleep", 1.1),
        new(36, "Others set the pace or interrupt", 1.06),
        new(37, "More or fewer team members than needed", 1.03, "for each person"),
        new(38, "Age of the staff", 1.02),
    ];

    internal static HeartTaskType? Task(string? type) =>
        Tasks.FirstOrDefault(task => task.Type.Equals(type?.Trim(), StringComparison.OrdinalIgnoreCase));
}
