using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    internal partial class AddSourcesAndFlags : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "OperatorKey",
                table: "Rejections",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<long>(
                name: "RepeatedUntil",
                table: "Pulse",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "AgentBreakAt",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "CheckInCriticalBreached",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "CheckInCriticalDelayFirstTs",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "CheckInCriticalDelaySince",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "CheckInWarningBreached",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "CheckInWarningDelayFirstTs",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "CheckInWarningDelaySince",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "OnlyChecksIn",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<int>(
                name: "PresenceQuestion",
                table: "Operators",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<long>(
                name: "PresentSince",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "ReportingWhileOffSince",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "VoidedCheckInTs",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "ReliefNumber",
                table: "Interventions",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "OnlyChecksIn",
                table: "DutyChanges",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "PresentSince",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "SignedOffUntil",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "VoidedCheckInTs",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsGrouped",
                table: "Deliveries",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsOfDeletedChannel",
                table: "Deliveries",
                type: "boolean",
                nullable: false,
                defaultValue: false);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "OperatorKey",
                table: "Rejections");

            migrationBuilder.DropColumn(
                name: "RepeatedUntil",
                table: "Pulse");

            migrationBuilder.DropColumn(
                name: "AgentBreakAt",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CheckInCriticalBreached",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CheckInCriticalDelayFirstTs",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CheckInCriticalDelaySince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CheckInWarningBreached",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CheckInWarningDelayFirstTs",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CheckInWarningDelaySince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "OnlyChecksIn",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "PresenceQuestion",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "PresentSince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "ReportingWhileOffSince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "VoidedCheckInTs",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "ReliefNumber",
                table: "Interventions");

            migrationBuilder.DropColumn(
                name: "OnlyChecksIn",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "PresentSince",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "SignedOffUntil",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "VoidedCheckInTs",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "IsGrouped",
                table: "Deliveries");

            migrationBuilder.DropColumn(
                name: "IsOfDeletedChannel",
                table: "Deliveries");
        }
    }
}
