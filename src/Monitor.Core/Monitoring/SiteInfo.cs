using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>The facts about the site that most pages need, as of the last commit.</summary>
internal sealed class SiteInfo(SiteOptions options, IServerAddresses addresses, LiveBoard board)
{
    public ShiftCalendar Calendar => board.Catalog.Calendar;

    public PrivacySettings Privacy => board.Catalog.Privacy;

    public bool AreFirstStepsDismissed => board.Catalog.AreFirstStepsDismissed;

    public bool IsDemo => options.IsDemo;

    /// <summary>Null on a real site.</summary>
    public DemoScene? Demo { get; set; }

    public bool HasSingleSignOn => options.HasSingleSignOn;

    public bool HasOwnBroker => options.HasOwnBroker;

    public Uri MqttUrl => addresses.MqttUrl;
}
