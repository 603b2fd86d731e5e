using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace OperatorMonitor.Server.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    internal partial class AddRepeatedTimes : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "RepeatedUntil",
                table: "Pulse");

            migrationBuilder.AddColumn<string>(
                name: "Incarnation",
                table: "Channels",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<long>(
                name: "ToldOfOutageSince",
                table: "Channels",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "CarriedReadings",
                columns: table => new
                {
                    Until = table.Column<long>(type: "bigint", nullable: false),
                    OperatorId = table.Column<int>(type: "integer", nullable: false),
                    Arrival = table.Column<int>(type: "integer", nullable: false),
                    Ts = table.Column<long>(type: "bigint", nullable: false),
                    Kr = table.Column<double>(type: "double precision", nullable: false),
                    ValidSeconds = table.Column<int>(type: "integer", nullable: false),
                    ArrivedAt = table.Column<long>(type: "bigint", nullable: false),
                    SameValueSince = table.Column<long>(type: "bigint", nullable: false),
                    SameValueCount = table.Column<int>(type: "integer", nullable: false),
                    Rating = table.Column<int>(type: "integer", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_CarriedReadings", x => new { x.Until, x.OperatorId, x.Arrival });
                });

            migrationBuilder.CreateTable(
                name: "RepeatedTimes",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    From = table.Column<long>(type: "bigint", nullable: false),
                    Until = table.Column<long>(type: "bigint", nullable: false)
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
                type: "bigint",
                nullable: true);
        }
    }
}
