using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Views;

/// <summary>Every operator and open alarm at one moment. Screens draw from this alone.</summary>
public sealed class Board
{
    internal Board(DateTime at, IReadOnlyList<OperatorView> operators, string? fault = null)
    {
        (At, Operators, Fault) = (at, operators, fault);
        Alarms = [.. operators.SelectMany(view => view.Alarms).OrderByDescending(alarm => alarm.Id)];
        NoDataGroups = NoDataGroup.Among(Alarms);
        var grouped = NoDataGroups.SelectMany(silence => silence.Alarms).Select(alarm => alarm.Id).ToHashSet();
        UngroupedAlarms = [.. Alarms.Where(alarm => !grouped.Contains(alarm.Id))];
    }

    /// <summary>For the live board, when the monitor last finished a cycle. It stands still if the monitor does.</summary>
    internal DateTime At { get; }

    internal IReadOnlyList<OperatorView> Operators { get; }

    /// <summary>Sorted once, for all the pages that show this board.</summary>
    internal IReadOnlyList<OperatorView> WorstFirst => field ??= Urgency.Sort(Operators);

    internal IReadOnlyList<string> Crews =>
        field ??= [.. Operators.Select(view => view.Crew).OfType<string>().Distinct()];

    /// <summary>Newest first.</summary>
    internal IReadOnlyList<AlarmView> Alarms { get; }

    /// <summary>False for a board out of the past.</summary>
    internal bool IsLive { get; init; } = true;

    /// <summary>Whether an agent's message was rejected lately. Its operator may have no tile at all.</summary>
    internal bool IsRejecting { get; init; }

    /// <summary>For someone limited to crews: whether an alarm waits that is in no crew, and so perhaps on nobody's screen.</summary>
    internal bool HidesAlarmWithoutCrew { get; init; }

    internal IReadOnlyList<Handover> UnsignedHandovers { get; init; } = [];

    internal IReadOnlyList<NoDataGroup> NoDataGroups { get; }

    /// <summary>The alarms that belong to no <see cref="NoDataGroup"/>.</summary>
    internal IReadOnlyList<AlarmView> UngroupedAlarms { get; }

    /// <summary>The ids of the notification channels whose last attempt failed.</summary>
    internal IReadOnlyList<string> FailingChannels { get; init; } = [];

    /// <summary>Why readings cannot be stored, while they cannot.</summary>
    internal string? Fault { get; }

    /// <summary>Why the site's own broker cannot be heard. The page stays live, and readings expire on it.</summary>
    internal string? BrokerFault { get; init; }

    /// <summary>The part that this user may see.</summary>
    internal Board For(Actor actor, bool hideNames = false)
    {
        OperatorView Hide(OperatorView view)
        {
            // Someone signed in at a wall can still act on it, which takes the id.
            var (id, name) = (actor.IsWallDisplay ? view.Pseudonym : view.Id, $"Operator {view.Pseudonym}");
            return view with
            {
                Id = id,
                Name = name,
                Alarms = [.. view.Alarms.Select(alarm => alarm with { Operator = id, OperatorName = name })],
            };
        }

        return !actor.IsLimited && !hideNames
            ? this
            : new Board(
                At,
                [.. Operators.Where(view => actor.Sees(view.Crew)).Select(view => hideNames ? Hide(view) : view)],
                Fault
            )
            {
                IsLive = IsLive,
                BrokerFault = BrokerFault,
                IsRejecting = IsRejecting,
                HidesAlarmWithoutCrew =
                    !actor.Sees(crew: null)
                    && Alarms.Any(alarm => alarm is { Crew: null, State: AlarmState.Unacknowledged }),
                FailingChannels = FailingChannels,
                UnsignedHandovers = [.. UnsignedHandovers.Where(note => !hideNames && note.IsVisibleTo(actor))],
            };
    }

    internal OperatorView? Find(string id)
    {
        var key = Names.Key(id);
        return Operators.FirstOrDefault(view => view.Id == id || view.Pseudonym == id)
            ?? Operators.FirstOrDefault(view => Names.Key(view.Id) == key);
    }
}
