using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class AddOwnPageAndCamera : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "CameraCriticalBreached",
                table: "Operators",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "CameraCriticalDelayFirstTs",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "CameraCriticalDelaySince",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "CameraWarningBreached",
                table: "Operators",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "CameraWarningDelayFirstTs",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "CameraWarningDelaySince",
                table: "Operators",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "CodeHash",
                table: "CheckInLinks",
                type: "BLOB",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "LastWrongCodeAt",
                table: "CheckInLinks",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "WrongCodes",
                table: "CheckInLinks",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.CreateTable(
                name: "BreakRequests",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    At = table.Column<long>(type: "INTEGER", nullable: false),
                    AnsweredAt = table.Column<long>(type: "INTEGER", nullable: true),
                    Answer = table.Column<int>(type: "INTEGER", nullable: true),
                    By = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_BreakRequests", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "CameraSights",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    At = table.Column<long>(type: "INTEGER", nullable: false),
                    Sight = table.Column<int>(type: "INTEGER", nullable: false),
                    Since = table.Column<long>(type: "INTEGER", nullable: false),
                    IsTrial = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_CameraSights", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "DeskLinks",
                columns: table => new
                {
                    Desk = table.Column<string>(type: "TEXT", nullable: false),
                    SecretHash = table.Column<byte[]>(type: "BLOB", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_DeskLinks", x => x.Desk);
                });

            migrationBuilder.CreateTable(
                name: "DeskSessions",
                columns: table => new
                {
                    OperatorId = table.Column<int>(type: "INTEGER", nullable: false),
                    Desk = table.Column<string>(type: "TEXT", nullable: false),
                    SecretHash = table.Column<byte[]>(type: "BLOB", nullable: false),
                    At = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_DeskSessions", x => x.OperatorId);
                });

            migrationBuilder.CreateIndex(
                name: "IX_BreakRequests_AnsweredAt",
                table: "BreakRequests",
                column: "AnsweredAt");

            migrationBuilder.CreateIndex(
                name: "IX_BreakRequests_OperatorId_At",
                table: "BreakRequests",
                columns: new[] { "OperatorId", "At" });

            migrationBuilder.CreateIndex(
                name: "IX_CameraSights_At",
                table: "CameraSights",
                column: "At");

            migrationBuilder.CreateIndex(
                name: "IX_CameraSights_OperatorId_At",
                table: "CameraSights",
                columns: new[] { "OperatorId", "At" });

            migrationBuilder.CreateIndex(
                name: "IX_DeskLinks_SecretHash",
                table: "DeskLinks",
                column: "SecretHash",
                unique: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "BreakRequests");

            migrationBuilder.DropTable(
                name: "CameraSights");

            migrationBuilder.DropTable(
                name: "DeskLinks");

            migrationBuilder.DropTable(
                name: "DeskSessions");

            migrationBuilder.DropColumn(
                name: "CameraCriticalBreached",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CameraCriticalDelayFirstTs",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CameraCriticalDelaySince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CameraWarningBreached",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CameraWarningDelayFirstTs",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CameraWarningDelaySince",
                table: "Operators");

            migrationBuilder.DropColumn(
                name: "CodeHash",
                table: "CheckInLinks");

            migrationBuilder.DropColumn(
                name: "LastWrongCodeAt",
                table: "CheckInLinks");

            migrationBuilder.DropColumn(
                name: "WrongCodes",
                table: "CheckInLinks");
        }
    }
}
