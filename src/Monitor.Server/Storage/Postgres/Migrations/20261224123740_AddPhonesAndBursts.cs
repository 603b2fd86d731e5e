using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Postgres.Migrations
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
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "UserId",
                table: "Channels",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.CreateTable(
                name: "PushKeys",
                columns: table => new
                {
                    PublicKey = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Sealed = table.Column<string>(type: "text", nullable: false, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_PushKeys", x => x.PublicKey);
                });

            migrationBuilder.CreateTable(
                name: "SupervisorShifts",
                columns: table => new
                {
                    UserId = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Until = table.Column<long>(type: "bigint", nullable: false)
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
