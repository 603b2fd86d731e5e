using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Analyses;

/// <summary>What is known of an operator's skill.</summary>
internal sealed class OperatorProfile
{
    /// <summary>A preset of the response analysis, or the id of a saved one.</summary>
    public string? Experience { get; set; }

    public double DeadlineSeconds { get; set; } = 60;

    /// <summary>Oldest first.</summary>
    public List<Exam> Exams { get; set; } = [];

    /// <summary>Null for an operator who has no row.</summary>
    [return: NotNullIfNotNull(nameof(row))]
    public static OperatorProfile? From(ProfileRow? row)
    {
        if (row is null)
        {
            return null;
        }

        var exams = JsonSerializer.Deserialize<List<Exam>>(row.ExamsJson, ApiJson.Options)!;
        return new OperatorProfile
        {
            Experience = row.Experience,
            DeadlineSeconds = row.DeadlineSeconds,
            Exams = exams,
        };
    }

    /// <summary>Leaves out the experience level, which can only be checked against the store.</summary>
    public IEnumerable<Problem> Validate()
    {
        foreach (var problem in TrainingAssessment.CheckExams(Exams, fewest: 0))
        {
            yield return problem;
        }

        var isDeadlineValid = DeadlineSeconds is > 0 and <= Policy.MaxSeconds;
        if (!isDeadlineValid)
        {
            yield return new Problem(
                "deadlineSeconds",
                $"Give a deadline above 0 and up to {Policy.MaxSeconds} seconds."
            );
        }
    }
}
