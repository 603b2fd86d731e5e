using System.Diagnostics;
using System.Globalization;

/// <summary>
/// The runtime calls this by its name, without a namespace, in a process that has this assembly in DOTNET_STARTUP_HOOKS.
/// It kills that process straight after a given number of database commands and commits.
/// </summary>
internal sealed class StartupHook(int stepsLeft)
    : IObserver<DiagnosticListener>,
        IObserver<KeyValuePair<string, object?>>
{
    public const string StepsVariable = "KILL_AFTER_DATABASE_STEPS";

    public static void Initialize()
    {
        var steps = int.Parse(Environment.GetEnvironmentVariable(StepsVariable)!, CultureInfo.InvariantCulture);
        DiagnosticListener.AllListeners.Subscribe(new StartupHook(steps));
    }

    public void OnNext(DiagnosticListener value) => value.Subscribe(this, IsStep);

    public void OnNext(KeyValuePair<string, object?> value)
    {
        if (IsStep(value.Key) && Interlocked.Decrement(ref stepsLeft) == 0)
        {
            Process.GetCurrentProcess().Kill();
        }
    }

    public void OnCompleted() { }

    public void OnError(Exception error) { }

    private static bool IsStep(string name) =>
        name.EndsWith(".CommandExecuted", StringComparison.Ordinal)
        || name.EndsWith(".TransactionCommitted", StringComparison.Ordinal);
}
