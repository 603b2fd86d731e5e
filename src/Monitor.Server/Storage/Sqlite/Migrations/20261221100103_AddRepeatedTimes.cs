using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class AddRepeatedTimes : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            // DropColumn would rebuild the table outside the migration's transaction.
            migrationBuilder.Sql("ALTER TABLE Pulse DROP COLUMN RepeatedUntil");

            migrationBuilder.AddColumn<string>(
                name: "Incarnation",
                table: "Channels",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "ToldOfOutageSince",
                table: "Channels",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "CarriedReadings",
                columns: table => new
                {
                    Until = table.Column<long>(type: "INTEGER", nullable: false),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    Arrival = table.Column<int>(type: "INTEGER", nullable: false),
                    Ts = table.Column<long>(type: "INTEGER", nullable: false),
                    Kr = table.Column<double>(type: "REAL", nullable: false),
                    ValidSeconds = table.Column<int>(type: "INTEGER", nullable: false),
                    ArrivedAt = table.Column<long>(type: "INTEGER", nullable: false),
                    SameValueSince = table.Column<long>(type: "INTEGER", nullable: false),
                    SameValueCount = table.Column<int>(type: "INTEGER", nullable: false),
                    Rating = table.Column<int>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_CarriedReadings", x => new { x.Until, x.OperatorId, x.Arrival });
                });

            migrationBuilder.CreateTable(
                name: "RepeatedTimes",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    From = table.Column<long>(type: "INTEGER", nullable: false),
                    Until = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_RepeatedTimes", x => x.Id);
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "CarriedReadings");

            migrationBuilder.DropTable(
                name: "RepeatedTimes");

            migrationBuilder.DropColumn(
                name: "Incarnation",
                table: "Channels");

            migrationBuilder.DropColumn(
                name: "ToldOfOutageSince",
                table: "Channels");

            migrationBuilder.AddColumn<long>(
                name: "RepeatedUntil",
                table: "Pulse",
                type: "INTEGER",
                nullable: true);
        }
    }
}
