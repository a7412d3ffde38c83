/*
 * libvfd: customer displays through vfdd, after UnifiedPOS LineDisplay.
 *
 *     cc till.c $(pkg-config --cflags --libs vfd)
 *
 * A function that returns int gives VFD_OK or a VFD_E_ number, and vfd_last_error() then gives the
 * cause and the fix. Outputs are written only on success. Rows and columns count from 0. Strings end
 * in NUL and are UTF-8, unless VFD_PROP_CHARACTER_SET says otherwise. A pointer may be NULL, which
 * is an error unless its function says what it means; any other must be valid during the call.
 *
 * The library starts no thread, touches no signal and prints nothing. A call waits for vfdd for
 * VFD_PROP_TIMEOUT at most, beyond a wait that it is asked for. A handle survives restarts of vfdd.
 * After fork, the child's copy of a handle is a new one with the same settings: it has no claim,
 * windows, transaction or power descriptor.
 *
 * SPDX-License-Identifier: MIT
 */

#ifndef VFD_H
#define VFD_H

/* Made by cbindgen from the Rust sources. Do not edit; run `make generate`. */

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 Result: the call succeeded.
 */
#define VFD_OK 0

/*
 Result: the handle is NULL.
 */
#define VFD_E_CLOSED 101

/*
 Result: another handle has claimed the display.
 */
#define VFD_E_CLAIMED 102

/*
 Result: this handle has no claim to release.
 */
#define VFD_E_NOTCLAIMED 103

/*
 Result: vfdd is not running, or this user may not use it.
 */
#define VFD_E_NOSERVICE 104

/*
 Result: VFD_PROP_DEVICE_ENABLED has been set to 0.
 */
#define VFD_E_DISABLED 105

/*
 Result: a bad argument, a missing capability, a wrong mode or a limit. Nothing has changed.
 */
#define VFD_E_ILLEGAL 106

/*
 Result: the display is unplugged, off or silent. Text is kept for its return.
 */
#define VFD_E_NOHARDWARE 107

/*
 Result: there is no display of that name.
 */
#define VFD_E_NOEXIST 109

/*
 Result: something else went wrong.
 */
#define VFD_E_FAILURE 111

/*
 Result: the time ran out. A call that vfdd has not answered may still be carried out, once, and
 before any later call.
 */
#define VFD_E_TIMEOUT 112

/*
 Result: the teletype queue is full, or too many handles are open.
 */
#define VFD_E_BUSY 113

/*
 For vfd_claim, vfd_flush and vfd_show_notice: no time limit.
 */
#define VFD_FOREVER -1

/*
 For vfd_show_notice: until the handle is closed, or its process ends.
 */
#define VFD_WHILE_OPEN -2

/*
 For vfd_hide_amounts: every row of the display.
 */
#define VFD_ALL_ROWS -1

/*
 Row layout: the text at the left end, and the amount at the right end.
 */
#define VFD_RL_ENDS 0

/*
 Row layout: the text in the middle.
 */
#define VFD_RL_CENTRED 1

/*
 Row layout: the text scrolls through the row.
 */
#define VFD_RL_MARQUEE 2

/*
 Text attribute: plain.
 */
#define VFD_DT_NORMAL 0

/*
 Text attribute: blinking.
 */
#define VFD_DT_BLINK 1

/*
 Text attribute: dark on light. Plain on a display that cannot do that.
 */
#define VFD_DT_REVERSE 2

/*
 Text attribute: both blinking and reverse.
 */
#define VFD_DT_BLINK_REVERSE 3

/*
 Scroll direction: the text moves up.
 */
#define VFD_ST_UP 1

/*
 Scroll direction: the text moves down.
 */
#define VFD_ST_DOWN 2

/*
 Scroll direction: the text moves left.
 */
#define VFD_ST_LEFT 3

/*
 Scroll direction: the text moves right.
 */
#define VFD_ST_RIGHT 4

/*
 Marquee type: no marquee.
 */
#define VFD_MT_NONE 0

/*
 Marquee type: the text moves up.
 */
#define VFD_MT_UP 1

/*
 Marquee type: the text moves down.
 */
#define VFD_MT_DOWN 2

/*
 Marquee type: the text moves left.
 */
#define VFD_MT_LEFT 3

/*
 Marquee type: the text moves right.
 */
#define VFD_MT_RIGHT 4

/*
 Marquee type: text goes into the window, and the viewport stays as it is.
 */
#define VFD_MT_INIT 5

/*
 Marquee format: the text walks in from the far edge of a blank viewport.
 */
#define VFD_MF_WALK 0

/*
 Marquee format: the text is placed from the near edge, and moves once the viewport is full.
 */
#define VFD_MF_PLACE 1

/*
 Descriptor attribute: dark.
 */
#define VFD_SD_OFF 0

/*
 Descriptor attribute: lit.
 */
#define VFD_SD_ON 1

/*
 Descriptor attribute: blinking.
 */
#define VFD_SD_BLINK 2

/*
 Blink capability: none.
 */
#define VFD_CB_NOBLINK 0

/*
 Blink capability: each character by itself.
 */
#define VFD_CB_BLINKEACH 2

/*
 Reverse capability: none.
 */
#define VFD_CR_NONE 0

/*
 Reverse capability: each character by itself.
 */
#define VFD_CR_REVERSEEACH 2

/*
 Read-back capability: one character at a time.
 */
#define VFD_CRB_SINGLE 1

/*
 Character set capability: Unicode.
 */
#define VFD_CCS_UNICODE 997

/*
 Character set: UTF-8. A byte that is not valid UTF-8 is read as Windows-1252.
 */
#define VFD_CS_UNICODE 997

/*
 Character set: ASCII. Any other byte shows as a question mark.
 */
#define VFD_CS_ASCII 998

/*
 Character set: Windows-1252.
 */
#define VFD_CS_ANSI 999

/*
 Cursor capability: no cursor.
 */
#define VFD_CCT_NONE 0

/*
 Cursor capability bit: VFD_CT_BLOCK.
 */
#define VFD_CCT_BLOCK 2

/*
 Cursor capability bit: VFD_CT_UNDERLINE.
 */
#define VFD_CCT_UNDERLINE 8

/*
 Cursor capability bit: VFD_CT_OTHER.
 */
#define VFD_CCT_OTHER 32

/*
 Cursor type: hidden.
 */
#define VFD_CT_NONE 0

/*
 Cursor type: a block.
 */
#define VFD_CT_BLOCK 2

/*
 Cursor type: an underline.
 */
#define VFD_CT_UNDERLINE 4

/*
 Cursor type: the display's own shape.
 */
#define VFD_CT_OTHER 6

/*
 State: no text is waiting.
 */
#define VFD_S_IDLE 2

/*
 State: teletype text is waiting.
 */
#define VFD_S_BUSY 3

/*
 Health check: ask vfdd whether the display is online.
 */
#define VFD_CH_INTERNAL 1

/*
 Health check: also wait until the display has been sent all that it should show.
 */
#define VFD_CH_EXTERNAL 2

/*
 Health check: with a dialog. The library has none, and gives VFD_E_ILLEGAL.
 */
#define VFD_CH_INTERACTIVE 3

/*
 Power reporting: online is told from not online, but off is not told from unplugged.
 */
#define VFD_PR_STANDARD 1

/*
 Power state: vfdd cannot be reached.
 */
#define VFD_PS_UNKNOWN 2000

/*
 Power state: the port is open and, if the model answers, it does.
 */
#define VFD_PS_ONLINE 2001

/*
 Power state: unplugged, off or silent.
 */
#define VFD_PS_OFF_OFFLINE 2004

/*
 Limit: the bytes of one string, without its NUL.
 */
#define VFD_MAX_TEXT 4096

/*
 Limit: the changes between vfd_begin and vfd_commit.
 */
#define VFD_MAX_TRANSACTION_CALLS 512

/*
 Limit: the characters between vfd_begin and vfd_commit.
 */
#define VFD_MAX_TRANSACTION_TEXT 16384

/*
 State: VFD_S_IDLE or VFD_S_BUSY.
 */
#define VFD_PROP_STATE 1

/*
 Claimed: 1 if this handle has the claim.
 */
#define VFD_PROP_CLAIMED 2

/*
 DeviceEnabled, writable: 1 after vfd_open. While it is 0, changes give VFD_E_DISABLED.
 */
#define VFD_PROP_DEVICE_ENABLED 3

/*
 PowerState: a VFD_PS_ value. Reading it makes the descriptor of vfd_get_power_fd quiet again.
 */
#define VFD_PROP_POWER_STATE 4

/*
 Not in UnifiedPOS, writable: the milliseconds that a call waits for vfdd, from 1; at first 5000.
 */
#define VFD_PROP_TIMEOUT 5

/*
 DeviceServiceVersion: the version of UnifiedPOS that vfdd follows, such as 1015000 for 1.15.
 */
#define VFD_PROP_DEVICE_SERVICE_VERSION 6

/*
 CapBitmap: 0.
 */
#define VFD_PROP_CAP_BITMAP 100

/*
 CapBlink: a VFD_CB_ value.
 */
#define VFD_PROP_CAP_BLINK 101

/*
 CapBlinkRate: 1 if VFD_PROP_BLINK_RATE can be set.
 */
#define VFD_PROP_CAP_BLINK_RATE 102

/*
 CapBrightness: 1 if there are steps between dark and full brightness.
 */
#define VFD_PROP_CAP_BRIGHTNESS 103

/*
 CapCharacterSet: VFD_CCS_UNICODE.
 */
#define VFD_PROP_CAP_CHARACTER_SET 104

/*
 CapCursorType: VFD_CCT_ bits.
 */
#define VFD_PROP_CAP_CURSOR_TYPE 105

/*
 CapCustomGlyph: 1 if vfd_define_glyph works.
 */
#define VFD_PROP_CAP_CUSTOM_GLYPH 106

/*
 CapDescriptors: 1 if the display has marks under its columns.
 */
#define VFD_PROP_CAP_DESCRIPTORS 107

/*
 CapHMarquee: 1.
 */
#define VFD_PROP_CAP_H_MARQUEE 108

/*
 CapICharWait: 1.
 */
#define VFD_PROP_CAP_I_CHAR_WAIT 109

/*
 CapMapCharacterSet: 1.
 */
#define VFD_PROP_CAP_MAP_CHARACTER_SET 110

/*
 CapReadBack: VFD_CRB_SINGLE.
 */
#define VFD_PROP_CAP_READ_BACK 111

/*
 CapReverse: a VFD_CR_ value.
 */
#define VFD_PROP_CAP_REVERSE 112

/*
 CapScreenMode: 0.
 */
#define VFD_PROP_CAP_SCREEN_MODE 113

/*
 CapVMarquee: 1.
 */
#define VFD_PROP_CAP_V_MARQUEE 114

/*
 CapPowerReporting: VFD_PR_STANDARD.
 */
#define VFD_PROP_CAP_POWER_REPORTING 115

/*
 CapStatisticsReporting: 0.
 */
#define VFD_PROP_CAP_STATISTICS_REPORTING 116

/*
 CapUpdateStatistics: 0.
 */
#define VFD_PROP_CAP_UPDATE_STATISTICS 117

/*
 CapCompareFirmwareVersion: 0.
 */
#define VFD_PROP_CAP_COMPARE_FIRMWARE_VERSION 118

/*
 CapUpdateFirmware: 0.
 */
#define VFD_PROP_CAP_UPDATE_FIRMWARE 119

/*
 DeviceRows: the rows of the display.
 */
#define VFD_PROP_DEVICE_ROWS 200

/*
 DeviceColumns: the columns of the display.
 */
#define VFD_PROP_DEVICE_COLUMNS 201

/*
 DeviceWindows: how many windows a handle can create.
 */
#define VFD_PROP_DEVICE_WINDOWS 202

/*
 DeviceDescriptors: how many descriptors there are.
 */
#define VFD_PROP_DEVICE_DESCRIPTORS 203

/*
 DeviceBrightness, writable: 0 to 100 percent. At 0 every display is dark and keeps its text.
 */
#define VFD_PROP_DEVICE_BRIGHTNESS 204

/*
 BlinkRate, writable: the milliseconds of on and off together, from 1. The nearest rate that the
 display has is used.
 */
#define VFD_PROP_BLINK_RATE 205

/*
 CharacterSet, writable: how this handle's strings are encoded. A VFD_CS_ value or a code page,
 such as 437, 1252 or 932 (Shift-JIS); at first VFD_CS_UNICODE.
 */
#define VFD_PROP_CHARACTER_SET 206

/*
 MapCharacterSet, writable: at first 1. A program that sets 0 sends the codes of the page that
 CharacterSet names, which is how strings are read in any case, so the same characters show.
 */
#define VFD_PROP_MAP_CHARACTER_SET 207

/*
 CursorType, writable: a VFD_CT_ value.
 */
#define VFD_PROP_CURSOR_TYPE 208

/*
 CurrentWindow, writable: the window that this handle's calls act on; at first 0, the whole
 display.
 */
#define VFD_PROP_CURRENT_WINDOW 209

/*
 GlyphWidth: 5 dots, or 0 without custom glyphs.
 */
#define VFD_PROP_GLYPH_WIDTH 210

/*
 GlyphHeight: 7 dots, or 0 without custom glyphs.
 */
#define VFD_PROP_GLYPH_HEIGHT 211

/*
 MaximumX: 0, since there are no bitmaps.
 */
#define VFD_PROP_MAXIMUM_X 212

/*
 MaximumY: 0, since there are no bitmaps.
 */
#define VFD_PROP_MAXIMUM_Y 213

/*
 ScreenMode: 0, the only one.
 */
#define VFD_PROP_SCREEN_MODE 214

/*
 Rows: the rows of the current window.
 */
#define VFD_PROP_ROWS 300

/*
 Columns: the columns of the current window.
 */
#define VFD_PROP_COLUMNS 301

/*
 CursorRow, writable: 0 to Rows - 1.
 */
#define VFD_PROP_CURSOR_ROW 302

/*
 CursorColumn, writable: 0 to Columns. At Columns, the next character starts a new row.
 */
#define VFD_PROP_CURSOR_COLUMN 303

/*
 CursorUpdate, writable: whether text moves the cursor; at first 1.
 */
#define VFD_PROP_CURSOR_UPDATE 304

/*
 InterCharacterWait, writable: the milliseconds between characters. Above 0 is teletype mode;
 setting 0 shows at once what is waiting.
 */
#define VFD_PROP_INTER_CHARACTER_WAIT 305

/*
 MarqueeType, writable: a VFD_MT_ value.
 */
#define VFD_PROP_MARQUEE_TYPE 306

/*
 MarqueeFormat, writable: a VFD_MF_ value, which is read when a marquee starts.
 */
#define VFD_PROP_MARQUEE_FORMAT 307

/*
 MarqueeUnitWait, writable: the milliseconds between steps. Less than 10 acts as 10.
 */
#define VFD_PROP_MARQUEE_UNIT_WAIT 308

/*
 MarqueeRepeatWait, writable: the milliseconds from the last step to the first of the next round.
 */
#define VFD_PROP_MARQUEE_REPEAT_WAIT 309

/*
 CheckHealthText, a string: what the last vfd_check_health found.
 */
#define VFD_PROP_CHECK_HEALTH_TEXT 400

/*
 DeviceControlDescription, a string: the library and its version, such as "libvfd 0.2.0".
 */
#define VFD_PROP_DEVICE_CONTROL_DESCRIPTION 401

/*
 PhysicalDeviceName, a string: the model, such as "hp-ap5000".
 */
#define VFD_PROP_PHYSICAL_DEVICE_NAME 402

/*
 PhysicalDeviceDescription, a string: such as "vfd0: hp-ap5000 on /dev/ttyS0".
 */
#define VFD_PROP_PHYSICAL_DEVICE_DESCRIPTION 403

/*
 CharacterSetList, a string: the values of VFD_PROP_CHARACTER_SET, with commas between.
 */
#define VFD_PROP_CHARACTER_SET_LIST 404

/*
 CustomGlyphList, a string: hexadecimal ranges of codes for vfd_define_glyph.
 */
#define VFD_PROP_CUSTOM_GLYPH_LIST 405

/*
 ScreenModeList, a string: the size, such as "2x20".
 */
#define VFD_PROP_SCREEN_MODE_LIST 406

/*
 DeviceServiceDescription, a string: the running daemon and its version, such as "vfdd 0.2.0".
 */
#define VFD_PROP_DEVICE_SERVICE_DESCRIPTION 407

/*
 A string: the rows that the customer sees now, padded with spaces, with LF between them.
 */
#define VFD_PROP_SHOWN_TEXT 408

/*
 An open display. Several threads may use one handle at once.
 */
typedef struct vfd_display vfd_display;

/*
 One row for vfd_display_rows. NULL is the same as "".
 */
typedef struct {
  /*
   A label, or the whole text.
   */
  const char *text;
  /*
   What stands at the right end. Only VFD_RL_ENDS has it.
   */
  const char *amount;
  /*
   A VFD_RL_ value.
   */
  int layout;
} vfd_row;

/*
 Opens a display, ready for text. `name` is such as "vfd0", the path of a device file, or NULL
 for the first display. The display need not be plugged in. Set VFD_DIR in the environment to
 reach a vfdd that runs with --dir.
 */
int vfd_open(const char *name, vfd_display **out);

/*
 Like vfd_open, but waits for a vfdd that is still starting, for `timeout_ms` at most. That time
 is also the handle's VFD_PROP_TIMEOUT.
 */
int vfd_open_timeout(const char *name, int timeout_ms, vfd_display **out);

/*
 Frees a handle, which no thread may use from then on, and ends its claim. An open transaction
 is dropped. Text stays, and a marquee runs until it is written over. NULL does nothing.
 */
int vfd_close(vfd_display *display);

/*
 Keeps other handles from changing the display until vfd_release, vfd_close or the end of this
 process. Waits `timeout_ms`, which may be 0 or VFD_FOREVER, for another handle's claim to end,
 and then gives VFD_E_TIMEOUT. No other function needs a claim. If the process dies with the claim,
 or exits with a status other than 0, its sale is taken off the display.
 */
int vfd_claim(vfd_display* display, int timeout_ms);

/*
 Ends this handle's claim.
 */
int vfd_release(vfd_display* display);

/*
 Starts a transaction: nothing that the handle changes shows until vfd_commit. Each call is still
 checked at once, and reading gives what will be after the commit. Transactions do not nest.
 While another thread has one open on the handle, this waits its turn, for VFD_PROP_TIMEOUT at most.
 */
int vfd_begin(vfd_display* display);

/*
 Ends the transaction, and makes all of its changes at once. If one of them has failed, makes
 none and gives its result; rows that it was to replace whole lose their old amounts.
 */
int vfd_commit(vfd_display* display);

/*
 Ends the transaction, and makes none of its changes.
 */
int vfd_rollback(vfd_display* display);

/*
 Waits until the display shows what has been written, this handle's teletype text included. After
 `timeout_ms`, which may be VFD_FOREVER, gives VFD_E_TIMEOUT, or VFD_E_NOHARDWARE if the display
 is not online.
 */
int vfd_flush(vfd_display* display, int timeout_ms);

/*
 Reads the number that a VFD_PROP_ constant names.
 */
int vfd_get_property(vfd_display* display, int property, int *value);

/*
 Sets a property that is marked as writable.
 */
int vfd_set_property(vfd_display* display, int property, int value);

/*
 Copies a property that is marked as a string, in UTF-8 and with its NUL, into `size` bytes at
 `buffer`. If they are too few, gives VFD_E_ILLEGAL and copies nothing.
 */
int vfd_get_property_string(vfd_display* display, int property, char *buffer, size_t size);

/*
 Checks the display at a VFD_CH_ level, without changing what it shows. Gives VFD_E_NOHARDWARE if
 it is not online. VFD_PROP_CHECK_HEALTH_TEXT then says what was found.
 */
int vfd_check_health(vfd_display* display, int level);

/*
 Gives a descriptor for poll, select or epoll that becomes readable when VFD_PROP_POWER_STATE may
 have changed; then read that property. It stays the same across restarts of vfdd, and is
 readable twice a second while vfdd is away. It belongs to the handle: do not read or close it.
 */
int vfd_get_power_fd(vfd_display* display, int *fd);

/*
 The cause and the fix of this thread's last failure, in UTF-8; empty if there has been none.
 The text is the library's, and lasts until the thread's next failure or its end.
 */
const char *vfd_last_error(void);

/*
 A few words for a result number. Never NULL, and valid for ever.
 */
const char *vfd_result_text(int result);

/*
 Replaces all rows of the display at once, from the top; those not given become blank. Each is
 laid out as by vfd_display_line, vfd_display_line_centred or vfd_display_marquee. A row that cannot
 be shown fills with #, the others are shown, and the result is VFD_E_ILLEGAL. After any other
 illegal argument, such as too many rows, the rows with an amount are blank.
 */
int vfd_display_rows(vfd_display* display, const vfd_row *rows, size_t count);

/*
 Like vfd_display_rows with VFD_RL_ENDS, for languages in which an array of structs is slow to
 make. `rows` holds a text and an amount for each of `count` rows in turn, each with its NUL.
 */
int vfd_display_packed_rows(vfd_display* display, const char *rows, unsigned int count);

/*
 Replaces a whole row of the current window at once, with `left` at its start and `right` at its
 end; NULL is the same as "". `left` is shortened to fit, never inside a number. `right` is never
 cut: if it is longer than the row, the row fills with # and the result is VFD_E_ILLEGAL. With no
 `right`, a price at the end of `left` stays, and the words before it are shortened. Nothing is
 interpreted: a control character shows as a space. The cursor stays.
 */
int vfd_display_line(vfd_display* display, int row, const char *left, const char *right);

/*
 Like vfd_display_line, with a VFD_DT_ attribute for both texts, such as VFD_DT_BLINK.
 */
int vfd_display_line_styled(vfd_display* display,
                            int row,
                            const char *left,
                            const char *right,
                            int attribute);

/*
 Like vfd_display_line_styled, with one text in the middle of the row.
 */
int vfd_display_line_centred(vfd_display* display, int row, const char *text, int attribute);

/*
 Scrolls `text` through the display's row that shows `row` of the current window, a column each
 `step_ms`, until that row is written again. The same call again lets it run on.
 */
int vfd_display_marquee(vfd_display* display, int row, const char *text, int step_ms);

/*
 Blanks `row` of the current window if it has an amount, or with VFD_ALL_ROWS each such row of the
 display. Call it when your program cannot make the next rows, so that no old price stays up.
 */
int vfd_hide_amounts(vfd_display* display, int row);

/*
 Shows `text` over whatever programs write, even while another has the claim, in place of any
 earlier notice. LF begins a new row, and any other control character shows as a space. It ends
 after `time_ms`, which may be VFD_FOREVER or VFD_WHILE_OPEN, or with vfd_end_notice.
 */
int vfd_show_notice(vfd_display* display, const char *text, int time_ms);

/*
 Ends this handle's notice, if that still shows.
 */
int vfd_end_notice(vfd_display* display);

/*
 Shows `text` at the cursor of the current window, with a VFD_DT_ attribute.

 Text wraps at the end of a row and scrolls at the end of the window, but only when the next
 character comes. CR goes to column 0, and LF to column 0 of the next row. "\033|kC" starts
 blinking, "\033|rvC" starts reverse and "\033|N" ends both; other "\033|" escapes are skipped.
 Any other control character shows as a space.
 */
int vfd_display_text(vfd_display* display, const char *text, int attribute);

/*
 Like vfd_display_text, from `row` and `column` of the current window.
 */
int vfd_display_text_at(vfd_display* display, int row, int column, const char *text, int attribute);

/*
 Blanks the current window, drops its waiting teletype text, and homes its cursor and viewport.
 */
int vfd_clear_text(vfd_display* display);

/*
 Scrolls the current window by `units` rows or columns in a VFD_ST_ direction. Where the window is
 larger than its viewport, only the view moves, as far as the window goes. Otherwise the text
 moves and blanks come in. Illegal in teletype and marquee modes.
 */
int vfd_scroll_text(vfd_display* display, int direction, int units);

/*
 Creates a blank window and makes it the current one; VFD_PROP_CURRENT_WINDOW gives its number. The
 viewport must lie within the display. The window may be taller or wider than it, but not both.
 A handle may have 16 windows, with 4096 cells in all.
 */
int vfd_create_window(vfd_display* display,
                      int viewport_row,
                      int viewport_column,
                      int viewport_height,
                      int viewport_width,
                      int window_height,
                      int window_width);

/*
 Destroys the current window and makes window 0 the current one. What it showed stays.
 */
int vfd_destroy_window(vfd_display* display);

/*
 Makes `window` the current one, and draws its viewport over whatever covers it.
 */
int vfd_refresh_window(vfd_display* display, int window);

/*
 Gives the mark under column `descriptor` a VFD_SD_ attribute. Needs VFD_PROP_CAP_DESCRIPTORS.
 */
int vfd_set_descriptor(vfd_display* display, int descriptor, int attribute);

/*
 Turns all marks off. Needs VFD_PROP_CAP_DESCRIPTORS.
 */
int vfd_clear_descriptors(vfd_display* display);

/*
 Shows a drawing wherever the character `code` of the current character set stands. `glyph` has 7
 bytes, one for each row from the top, with bit 0 the rightmost of 5 dots. An eighth row, as character
 LCDs have, is left out. A `size` of 0 gives the character its own look back. Needs
 VFD_PROP_CAP_CUSTOM_GLYPH.
 */
int vfd_define_glyph(vfd_display* display,
                     int code,
                     const unsigned char *glyph,
                     size_t size);

/*
 Reads the character at the cursor of the current window, which stays where it is. The code is in
 the current character set, with the first of two bytes in bits 8 to 15; '?' if the set lacks it.
 */
int vfd_read_character_at_cursor(vfd_display* display, int *code);

#ifdef __cplusplus
}
#endif

#endif /* VFD_H */
