namespace OperatorMonitor.Server.Tests.Storage;

// The tests that lean on the store, run again on PostgreSQL.
[Trait(Suite.Name, Suite.Full)]
public class RecoveryTestsOnPostgres : RecoveryTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class ReadingTestsOnPostgres : Ingest.ReadingTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class ImportTestsOnPostgres : Import.ImportTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class ReplayTestsOnPostgres : Review.ReplayTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class ReportTestsOnPostgres : Review.ReportTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class PrivacyTestsOnPostgres : Access.PrivacyTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class CrewLimitTestsOnPostgres : Access.CrewLimitTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class HandlingTestsOnPostgres : Handling.HandlingTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class DeliveryTestsOnPostgres : Notifications.DeliveryTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class CheckInTestsOnPostgres : Sources.CheckInTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class SeveralSourcesTestsOnPostgres : Sources.SeveralSourcesTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class DutyTestsOnPostgres : Handling.DutyTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class SetBackRecordTestsOnPostgres : Faults.SetBackRecordTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class DeskTestsOnPostgres : Room.DeskTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class RosteredDutyTestsOnPostgres : Room.RosteredDutyTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class PeopleTestsOnPostgres : Room.PeopleTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class DeskSignInTestsOnPostgres : OwnPage.DeskSignInTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class OwnDutyTestsOnPostgres : OwnPage.OwnDutyTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class CameraSourceTestsOnPostgres : OwnPage.CameraSourceTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class SummaryTestsOnPostgres : Review.SummaryTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class PhoneTestsOnPostgres : Notifications.PhoneTests
{
    internal override bool OnPostgres => true;
}

[Trait(Suite.Name, Suite.Full)]
public class UndoTestsOnPostgres : Import.UndoTests
{
    internal override bool OnPostgres => true;
}
