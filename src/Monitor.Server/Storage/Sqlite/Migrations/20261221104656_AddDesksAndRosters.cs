using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class AddDesksAndRosters : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "AwaitedSince",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "HandoverFrom",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "RosteredEnd",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "RosteredStart",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "AwaitedSince",
                table: "DutyChanges",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "HandoverFrom",
                table: "DutyChanges",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "RosteredEnd",
                table: "DutyChanges",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "RosteredStart",
                table: "DutyChanges",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "Desk",
                table: "Assignments",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "DeskName",
                table: "Assignments",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsArchived",
                table: "Assignments",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsStandIn",
                table: "Assignments",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "Desks",
                table: "Agents",
                type: "TEXT",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "Aliases",
                columns: table => new
                {
                    Key = table.Column<string>(type: "TEXT", nullable: false),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    FormerNumber = table.Column<int>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Aliases", x => x.Key);
                });

            migrationBuilder.CreateTable(
                name: "OutsideChanges",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_OutsideChanges", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "RosterDuties",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    Start = table.Column<long>(type: "INTEGER", nullable: false),
                    End = table.Column<long>(type: "INTEGER", nullable: false),
                    Desk = table.Column<string>(type: "TEXT", nullable: true),
                    IsAbsent = table.Column<bool>(type: "INTEGER", nullable: false),
                    IsPending = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_RosterDuties", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_Assignments_Desk_At",
                table: "Assignments",
                columns: new[] { "Desk", "At" });

            migrationBuilder.CreateIndex(
                name: "IX_RosterDuties_End",
                table: "RosterDuties",
                column: "End");

            migrationBuilder.CreateIndex(
                name: "IX_RosterDuties_IsPending_Start",
                table: "RosterDuties",
                columns: new[] { "IsPending", "Start" });

            migrationBuilder.CreateIndex(
                name: "IX_RosterDuties_OperatorId_Start",
                table: "RosterDuties",
                columns: new[] { "OperatorId", "Start" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "Aliases");

            migrationBuilder.DropTable(
                name: "OutsideChanges");

            migrationBuilder.DropTable(
                name: "RosterDuties");

            migrationBuilder.DropIndex(
                name: "IX_Assignments_Desk_At",
                table: "Assignments");

            migrationBuilder.DropColumn(
                name: "AwaitedSince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "HandoverFrom",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "RosteredEnd",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "RosteredStart",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "AwaitedSince",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "HandoverFrom",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "RosteredEnd",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "RosteredStart",
                table: "DutyChanges");

            migrationBuilder.DropColumn(
                name: "Desk",
                table: "Assignments");

            migrationBuilder.DropColumn(
                name: "DeskName",
                table: "Assignments");

            migrationBuilder.DropColumn(
                name: "IsArchived",
                table: "Assignments");

            migrationBuilder.DropColumn(
                name: "IsStandIn",
                table: "Assignments");

            migrationBuilder.DropColumn(
                name: "Desks",
                table: "Agents");
        }
    }
}
