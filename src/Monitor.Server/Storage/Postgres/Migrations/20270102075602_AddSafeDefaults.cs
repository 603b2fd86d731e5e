using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    internal partial class AddSafeDefaults : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "HasChangedDesk",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsAgentOfFormerDesk",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsCameraOfFormerDesk",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsCheckInOfFormerDesk",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsWorseThanUsual",
                table: "Operators",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "ReadingsEndedAt",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "RecoveredKr",
                table: "Operators",
                type: "double precision",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "SlowClockLagMs",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "SlowClockSince",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "SlowClockUntil",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "TakeoverFrom",
                table: "Operators",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "TakeoverPendingUntil",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "TakeoverSince",
                table: "Operators",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsWorseThanUsual",
                table: "DutyChanges",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "ReadingsEndedAt",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "SlowClockLagMs",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "SlowClockSince",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "TakeoverPendingUntil",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "TakeoverSince",
                table: "DutyChanges",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsEndedByAgent",
                table: "Alarms",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsShelfHeld",
                table: "Alarms",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsEndedByAgent",
                table: "AlarmEvents",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsShelfHeld",
                table: "AlarmEvents",
                type: "boolean",
                nullable: false,
                defaultValue: false);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "HasChangedDesk",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "IsAgentOfFormerDesk",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "IsCameraOfFormerDesk",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "IsCheckInOfFormerDesk",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "IsWorseThanUsual",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "ReadingsEndedAt",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "RecoveredKr",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "SlowClockLagMs",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "SlowClockSince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "SlowClockUntil",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "TakeoverFrom",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "TakeoverPendingUntil",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "TakeoverSince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "IsWorseThanUsual",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "ReadingsEndedAt",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "SlowClockLagMs",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "SlowClockSince",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "TakeoverPendingUntil",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "TakeoverSince",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "IsEndedByAgent",
                table: "Alarms");

            migrationBuilder.DropColumn(
                name: "IsShelfHeld",
                table: "Alarms");

            migrationBuilder.DropColumn(
                name: "IsEndedByAgent",
                table: "AlarmEvents");

            migrationBuilder.DropColumn(
                name: "IsShelfHeld",
                table: "AlarmEvents");
        }
    }
}
