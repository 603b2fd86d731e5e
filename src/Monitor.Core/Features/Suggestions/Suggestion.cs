using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <param name="OperatorsWithPolicy">Only those who now have the policy with this id. Null for everyone.</param>
internal sealed record SuggestionRequest(
    DateTime From,
    DateTime To,
    string? OperatorsWithPolicy = null,
    bool WithCameraTrial = true
);

/// <param name="Result">What a what-if run gives for the policy.</param>
/// <param name="Today">The policy that it would replace. It is the same if there is none better.</param>
/// <param name="Check">Null if there is too little history to keep a part back.</param>
/// <param name="Trade">The calls at each warning delay, with the rest as suggested.</param>
/// <param name="Example">Null if nobody has a day with fewer calls.</param>
internal sealed record Suggestion(
    Policy Policy,
    WhatIfResult Result,
    Policy Today,
    string Summary,
    PartOutcome Whole,
    SuggestionCheck? Check,
    IReadOnlyList<TradePoint> Trade,
    FalseAlarmCount FalseAlarms,
    ExampleDay? Example
);

/// <summary>Today's policy beside the suggested one, in a part of the range. The seconds are in a performance alarm.</summary>
internal sealed record PartOutcome(
    DateTime From,
    DateTime To,
    int CallsToday,
    int Calls,
    double SecondsToday,
    double Seconds,
    bool KeepsCritical,
    bool KeepsTime
);

/// <summary>How the choice that was made on the earlier part did on the later one.</summary>
/// <param name="Held">If not, the suggestion is another, which was chosen on the whole range.</param>
internal sealed record SuggestionCheck(PartOutcome Searched, PartOutcome Unseen, bool Held);

internal sealed record TradePoint(double WarningDelaySeconds, int Calls);

/// <param name="Marked">The alarms that a supervisor marked as false.</param>
/// <param name="Spared">Those of them that would not have come.</param>
internal sealed record FalseAlarmCount(int Marked, int Spared);

/// <summary>One operator's day as it was, and as it would have been.</summary>
internal sealed record ExampleDay(DateTime From, DateTime To, TimelineLane Before, TimelineLane After);
