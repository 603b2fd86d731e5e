namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Takes steps out of a failing day for as long as it still fails. The others keep their times.</summary>
internal static class Shrinker
{
    /// <summary>No single step of the result can be left out.</summary>
    public static async Task<List<Step>> ShrinkAsync(List<Step> steps, Func<List<Step>, Task<bool>> failsAsync)
    {
        for (var length = steps.Count / 2; length > 1; length /= 2)
        {
            steps = await RemoveRunsAsync(steps, length, failsAsync);
        }

        int countBefore;
        do
        {
            countBefore = steps.Count;
            steps = await RemoveRunsAsync(steps, length: 1, failsAsync);
        } while (steps.Count < countBefore);

        return steps;
    }

    /// <summary>From the end, since nothing after the failure is needed.</summary>
    private static async Task<List<Step>> RemoveRunsAsync(
        List<Step> steps,
        int length,
        Func<List<Step>, Task<bool>> failsAsync
    )
    {
        for (var end = steps.Count; end > 0; end -= length)
        {
            List<Step> fewer = [.. steps.Take(end - length), .. steps.Skip(end)];
            if (await failsAsync(fewer))
            {
                steps = fewer;
            }
        }

        return steps;
    }
}
