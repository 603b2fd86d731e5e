using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Desks;

/// <summary>Takes the answer to "has this person taken over?", which is asked when the roster alone has seated them.</summary>
internal sealed class TakeoverService(WriterLoop writer, LiveBoard board)
{
    /// <param name="hasTakenOver">False gives the desk, and the time since, back to whoever stayed.</param>
    public Task<OperatorView> AnswerAsync(Actor actor, string operatorId, bool hasTakenOver)
    {
        actor.Require(Role.Supervisor);
        return writer.RunAsync(batch =>
        {
            var newcomer = board.For(actor).Require(batch, operatorId);
            if (hasTakenOver)
            {
                Confirm(batch, actor, newcomer);
            }
            else
            {
                Deny(batch, actor, newcomer);
            }

            return batch.Operators.Find(newcomer.Id)!.ViewAt(batch.Now);
        });
    }

    private static void Confirm(Batch batch, Actor actor, WatchedOperator newcomer)
    {
        if (newcomer.RuleState.Takeover is not null)
        {
            batch.ApplyRule(newcomer, new AlarmRuleInput.TakeoverConfirmed(), actor.Name);
            batch.Audit(actor, "Confirmed that an operator has taken their desk over", newcomer.Number);
        }
    }

    private static void Deny(Batch batch, Actor actor, WatchedOperator newcomer)
    {
        if (newcomer.RuleState.Takeover is not { IsInQuestion: true })
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"The question about {newcomer.Assignment.Name} has been settled meanwhile. If the wrong person has the desk, seat the right one."
            );
        }

        var stayer = DeskGiveBack.Run(batch, newcomer, actor.Name);
        batch.Audit(actor, "Found that an operator had not taken their desk over", newcomer.Number);
        batch.Audit(actor, "Gave a desk and its readings back to an operator who stayed", stayer.Number);
    }
}
