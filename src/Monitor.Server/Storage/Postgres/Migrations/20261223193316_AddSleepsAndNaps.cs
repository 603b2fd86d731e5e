using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace OperatorMonitor.Server.Storage.Postgres.Migrations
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
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "NapStart",
                table: "RosterDuties",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "SleepReports",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    OperatorId = table.Column<int>(type: "integer", nullable: false),
                    Asleep = table.Column<long>(type: "bigint", nullable: false),
                    Awake = table.Column<long>(type: "bigint", nullable: false),
                    At = table.Column<long>(type: "bigint", nullable: false)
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
