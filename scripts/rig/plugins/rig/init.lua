-- Reports port traffic to mame.py and obeys it, a line at a time, through two FIFOs.
-- The machine stands still whenever the plugin waits for a command.

local COM1_DATA, COM1_LINE_CONTROL, COM1_MODEM_CONTROL, COM1_LINE_STATUS = 0x3F8, 0x3FB, 0x3FC, 0x3FD
local RIG_PORT, EXIT_PORT, REQUEST_BYTES = 0xE2, 0xF4, 5
local PENDING_NMI = 2

local commands, events, memory, ports
local run_until = 0
local taps = {} -- a tap lasts only as long as a reference to it
local divisor_selected, loopback = false, false
local serial_input = {}

local function now()
    return manager.machine.time:as_double()
end

local function report(...)
    events:write(table.concat({ ... }, " "), "\n")
end

-- The 286 has a 16-bit bus: a tap covers an aligned word, and the mask says which bytes moved.
local function tap(install, port, handler)
    local lane = ports.data_width == 16 and port & 1 or 0
    local first, shift = port - lane, 8 * lane
    local last = first + ports.data_width // 8 - 1
    taps[#taps + 1] = install(ports, first, last, "rig" .. #taps, function(_, data, mask)
        if (mask >> shift) & 0xFF ~= 0 then
            local value = handler((data >> shift) & 0xFF)
            return value and (data & ~(0xFF << shift)) | (value << shift)
        end
    end)
end

local function on_write(port, handler)
    tap(ports.install_write_tap, port, handler)
end

local function on_read(port, handler)
    tap(ports.install_read_tap, port, handler)
end

local function line_connected()
    return not divisor_selected and not loopback
end

-- Input is handed over as the guest polls for it, so it arrives at any baud rate.
local receiver_tapped = false
local function tap_receiver()
    receiver_tapped = true
    on_read(COM1_LINE_STATUS, function(status)
        return serial_input[1] and line_connected() and status | 1 or nil
    end)
    on_read(COM1_DATA, function()
        return line_connected() and table.remove(serial_input, 1) or nil
    end)
end

local HEX = {}
for byte = 0, 255 do HEX[string.char(byte)] = ("%02x"):format(byte) end

local actions = {}

function actions.peek(address, size)
    local first = tonumber(address)
    local bytes = memory:read_range(first, first + tonumber(size) - 1, 8)
    return (bytes:gsub(".", HEX))
end

-- The bytes follow the line as they are. A call into MAME is dear, so each takes eight of them.
function actions.poke(address, size)
    local bytes, at = commands:read(tonumber(size)), tonumber(address) - 1
    local whole, write = #bytes // 8 * 8, memory.write_u64
    for index = 1, whole, 8 do
        write(memory, at + index, (("<i8"):unpack(bytes, index)))
    end
    for index = whole + 1, #bytes do
        memory:write_u8(at + index, bytes:byte(index))
    end
end

function actions.send(hex)
    for pair in hex:gmatch("..") do
        serial_input[#serial_input + 1] = tonumber(pair, 16)
    end
end

local function cpu_item(name)
    return emu.item(manager.machine.devices[":maincpu"].items["0/" .. name])
end

function actions.nmi()
    local pending = cpu_item("m_pending_irq")
    pending:write(0, pending:read(0) | PENDING_NMI)
end

function actions.hold_high(port, bits)
    on_read(tonumber(port), function(value) return value | tonumber(bits) end)
end

function actions.stick(port, high, low)
    local function spoil(value) return (value | tonumber(high)) & ~tonumber(low) end
    on_read(tonumber(port), spoil)
    on_write(tonumber(port), spoil)
end

-- Lua cannot set a clock, but a device works out its own afresh when a saved state is loaded.
function actions.scale_cpu(factor)
    local machine = manager.machine
    local clock = cpu_item("m_unscaled_clock")
    clock:write(0, math.floor(clock:read(0) * tonumber(factor)))
    assert(machine:buffer_load(machine:buffer_save()))
end

function actions.snapshot()
    manager.machine.video:snapshot()
end

local function obey(...)
    report(...)
    while true do
        events:flush()
        local line = commands:read("l") or os.exit(1)
        local name, first, second, third = line:match("(%S+) ?(%S*) ?(%S*) ?(%S*)")
        if name == "run" then
            run_until = tonumber(first) or run_until
            return
        end
        report("reply", actions[name](first, second, third) or "")
    end
end

local function watch_ports()
    on_write(COM1_LINE_CONTROL, function(value) divisor_selected = value & 0x80 ~= 0 end)
    on_write(COM1_MODEM_CONTROL, function(value) loopback = value & 0x10 ~= 0 end)
    on_write(COM1_DATA, function(value)
        if line_connected() then report("serial", now(), value) end
    end)
    for _, port in ipairs({ 0x42, 0x43, 0x61 }) do
        on_write(port, function(value)
            if port ~= 0x43 or (value >> 6 == 2 and value & 0x30 ~= 0) then
                report("speaker", now(), port, value)
            end
        end)
    end
    on_write(EXIT_PORT, function(value)
        report("exit", now(), value)
        run_until = 0
    end)
    local request = {}
    on_write(RIG_PORT, function(value)
        request[#request + 1] = value
        if #request == REQUEST_BYTES then
            obey("request", now(), table.unpack(request))
            request = {}
        end
    end)
end

local function start()
    if ports then return end
    commands, events = assert(io.open("commands", "r")), assert(io.open("events", "w"))
    local spaces = manager.machine.devices[":maincpu"].spaces
    memory, ports = spaces["program"], spaces["io"]
    watch_ports()
    obey("paused", now())
end

local function frame()
    if ports and now() >= run_until then
        obey("paused", now())
        if serial_input[1] and not receiver_tapped then tap_receiver() end
    end
end

return {
    name = "rig",
    startplugin = function()
        emu.register_start(start)
        emu.register_periodic(frame)
    end,
}
