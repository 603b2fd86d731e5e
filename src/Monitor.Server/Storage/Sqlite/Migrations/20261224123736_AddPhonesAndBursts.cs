using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class AddPhonesAndBursts : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "IsOfBurst",
                table: "Deliveries",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "UserId",
                table: "Channels",
                type: "TEXT",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "PushKeys",
                columns: table => new
                {
                    PublicKey = table.Column<string>(type: "TEXT", nullable: false),
                    Sealed = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_PushKeys", x => x.PublicKey);
                });

            migrationBuilder.CreateTable(
                name: "SupervisorShifts",
                columns: table => new
                {
                    UserId = table.Column<string>(type: "TEXT", nullable: false),
                    Until = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SupervisorShifts", x => x.UserId);
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "PushKeys");

            migrationBuilder.DropTable(
                name: "SupervisorShifts");

            migrationBuilder.DropColumn(
                name: "IsOfBurst",
                table: "Deliveries");

            migrationBuilder.DropColumn(
                name: "UserId",
                table: "Channels");
        }
    }
}
