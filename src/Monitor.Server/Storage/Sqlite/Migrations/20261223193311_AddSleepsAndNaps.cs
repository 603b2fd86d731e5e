using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class AddSleepsAndNaps : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "NapEnd",
                table: "RosterDuties",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "NapStart",
                table: "RosterDuties",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "SleepReports",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    Asleep = table.Column<long>(type: "INTEGER", nullable: false),
                    Awake = table.Column<long>(type: "INTEGER", nullable: false),
                    At = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SleepReports", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_SleepReports_OperatorId_Awake",
                table: "SleepReports",
                columns: new[] { "OperatorId", "Awake" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "SleepReports");

            migrationBuilder.DropColumn(
                name: "NapEnd",
                table: "RosterDuties");

            migrationBuilder.DropColumn(
                name: "NapStart",
                table: "RosterDuties");
        }
    }
}
