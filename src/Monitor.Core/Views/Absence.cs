namespace OperatorMonitor.Core.Views;

/// <summary>Why a no-data alarm was raised, where someone was expected and nothing has been heard.</summary>
public enum Absence
{
    /// <summary>Their rostered duty has begun.</summary>
    NotArrived,

    /// <summary>A desk that must be staffed is empty.</summary>
    Unstaffed,
}
