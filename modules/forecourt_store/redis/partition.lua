-- KEYS[1] is the partition's prefix, ARGV[1] the operation. A tag is 14 hexadecimal digits.
local call, prefix = redis.call, KEYS[1]
local VALUE = prefix .. 'value:'    -- and the key: the entry's value
local EXPIRY = prefix .. 'expiry'   -- sorted set: keys by when they expire
local ABOUT = prefix .. 'about'     -- hash: key to "size tags"
local TAGGED = prefix .. 'tagged'   -- sorted set of tag .. key, read in lexical order
local STATE = prefix .. 'state'     -- hash: size, clock, cleared, and each slot's last invalidation
local TAG = string.rep('%x', 14)
local LAST_KEY = string.rep('\255', 66)

local function microseconds()
  local time = call('TIME')
  return time[1] * 1000000 + time[2]
end

local function state(field)
  return tonumber(call('HGET', STATE, field))
end

local function slot(tag)
  return tonumber(tag:sub(-6), 16) % SLOTS
end

-- The clock starts at the time, so that a mark from before Redis lost its data is too old.
local function clock()
  local now = state('clock')
  if not now then
    now = microseconds()
    call('HSET', STATE, 'clock', now, 'cleared', now)
  end
  return now
end

local function tick()
  -- A full Redis judges a script by its first write. This one lets removals go ahead.
  call('DEL', prefix .. 'nothing')
  local now = math.max(clock() + 1, microseconds())
  call('HSET', STATE, 'clock', now)
  return now
end

local function forget(key)
  local about = call('HGET', ABOUT, key)
  call('ZREM', EXPIRY, key)
  if about then
    local size, tags = about:match('(%d+) (.*)')
    call('HDEL', ABOUT, key)
    call('HINCRBY', STATE, 'size', -size)
    for tag in tags:gmatch(TAG) do call('ZREM', TAGGED, tag .. key) end
  end
end

local function remove(key)
  local removed = call('DEL', VALUE .. key)
  forget(key)
  return removed
end

local function remove_tagged(from, to, limit)
  local members = call('ZRANGEBYLEX', TAGGED, from, to, 'LIMIT', 0, limit)
  for _, member in ipairs(members) do
    remove(member:sub(15))
    call('ZREM', TAGGED, member)
  end
  return #members
end

local function insert(key, value, ttl, size, max_size, tags)
  call('SET', VALUE .. key, value, 'PX', ttl)   -- first, so that a full Redis refuses it all
  forget(key)
  local now = microseconds() / 1000
  for _, expired in ipairs(call('ZRANGEBYSCORE', EXPIRY, '-inf', now, 'LIMIT', 0, 8)) do
    remove(expired)
  end
  while (state('size') or 0) + size > tonumber(max_size) do
    local nearest = call('ZRANGE', EXPIRY, 0, 0)[1]
    if not nearest then break end
    remove(nearest)
  end
  call('ZADD', EXPIRY, now + ttl, key)
  call('HSET', ABOUT, key, size .. ' ' .. tags)
  call('HINCRBY', STATE, 'size', size)
  for tag in tags:gmatch(TAG) do call('ZADD', TAGGED, 0, tag .. key) end
end

local operations = { delete = remove, mark = clock }

function operations.get(key)
  return call('GET', VALUE .. key)
end

function operations.expires_in(key)
  return call('PTTL', VALUE .. key)
end

function operations.put(key, value, ttl, size, max_size, tags, since, when)
  if when ~= 'always' and (call('EXISTS', VALUE .. key) == 1) ~= (when == 'present') then
    return 0
  end
  since = tonumber(since)
  if since then
    if since > clock() or since < state('cleared') then return 0 end
    for tag in tags:gmatch(TAG) do
      if (state(slot(tag)) or 0) > since then return 0 end
    end
  end
  insert(key, value, ttl, size, max_size, tags)
  return 1
end

function operations.touch(key, ttl)
  if call('PEXPIRE', VALUE .. key, ttl) == 0 then return 0 end
  call('ZADD', EXPIRY, microseconds() / 1000 + ttl, key)
  return 1
end

function operations.increment(key, by, ttl, size, max_size)
  local count = call('GET', VALUE .. key)
  if not count then
    insert(key, by, ttl, size, max_size, '')
    return by
  end
  local digits = count:match('^%-?([1-9]%d*)$')
  if count ~= '0' and (not digits or #digits > 18) then return false end
  call('INCRBY', VALUE .. key, by)
  return call('GET', VALUE .. key)   -- as text, since Lua's numbers would round it
end

-- These two return 1 while there may be more to remove.
function operations.invalidate(tags)
  local now, room = tick(), BATCH
  for tag in tags:gmatch(TAG) do
    call('HSET', STATE, slot(tag), now)
    room = room - remove_tagged('[' .. tag, '(' .. tag .. LAST_KEY, room)
    if room == 0 then return 1 end
  end
  return 0
end

function operations.clear(which)
  call('HSET', STATE, 'cleared', tick())
  if which == 'tagged' then return remove_tagged('-', '+', BATCH) == BATCH and 1 or 0 end
  local keys = call('ZRANGE', EXPIRY, 0, BATCH - 1)
  for _, key in ipairs(keys) do remove(key) end
  return #keys == BATCH and 1 or 0
end

function operations.usage()
  return { call('ZCARD', EXPIRY), state('size') or 0 }
end

return operations[ARGV[1]](unpack(ARGV, 2))
