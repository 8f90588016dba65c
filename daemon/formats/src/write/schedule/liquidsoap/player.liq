# Run it in the folder that holds programmes/ and filler/, in one of these ways:
#
#   RADIO_OUTPUT=speaker liquidsoap THIS.liq     to the sound card
#   RADIO_OUTPUT=heard.wav liquidsoap THIS.liq   to a file
#   %include "THIS.liq"                          in your own script, and send `radio` to any output
#
# Each airing plays the next file of its folder under programmes/, from the top. Files that have
# never aired come first, by name, and then the one that aired longest ago. filler/ plays after a
# short episode and in free time. Folders are read afresh each time. aired/ remembers what has aired.

# Seconds since 1970. Another clock may be put here, to try a schedule out.
wall_clock = ref(fun () -> time())
def now() = clock = !wall_clock; clock() end

def note(text) = log.important(label="packd", text) end

def lines_of(path) =
  text = try file.contents(path) catch _ do "" end
  list.filter(fun (line) -> line != "", string.split(separator="\n", text))
end

# A full disk must not take the station off the air.
def save(name, lines) =
  try
    if not file.is_directory("aired") then file.mkdir("aired") end
    file.write(data=string.concat(separator="\n", lines) ^ "\n", "aired/" ^ name)
  catch _ do
    note("cannot write aired/#{name}")
  end
end

# With numbers in order, so that episode 2 comes before episode 10.
def files_in(folder) =
  def pad(digits) = string.make(char_code=48, max(0, 12 - string.length(digits))) ^ digits end
  def with_key(name) = (string.replace(pattern="[0-9]+", pad, string.case(name)), name) end
  def is_file(name) =
    not (string.contains(prefix=".", name) or file.is_directory("#{folder}/#{name}"))
  end
  # `file.ls` ends the whole program if it fails.
  names = if file.is_directory(folder ^ "/.") then file.ls(folder) else [] end
  keyed = list.map(with_key, list.filter(is_file, names))
  list.map(snd, list.sort(fun (a, b) -> if a < b then -1 elsif b < a then 1 else 0 end, keyed))
end

# The one source that plays. It is given each file in turn.
deck = source.dynamic(id="deck")
silence = fallback([])
ignore((deck : source(audio=pcm, video=none, midi=none)))

# Plays a file from so many seconds in, and says whether it could.
def load(path, ~from=0., ~show="") =
  track = request.create(if from > 0. then "annotate:liq_cue_in=\"#{from}\":#{path}" else path end)
  if request.resolve(content_type=deck, track) then
    once = request.once(track)
    ignore(once.resolve())
    deck.set(metadata.map(insert_missing=true, fun (_) -> [("show", show)], cue_cut(once)))
    note("plays #{path}" ^ if from > 0. then " from #{from} s" else "" end)
    true
  else
    request.destroy(track)
    false
  end
end

# The first of these files that plays, or "".
def load_first(folder, names, ~show="") =
  def attempt(found, name) =
    if found == "" and load("#{folder}/#{name}", show=show) then name else found end
  end
  list.fold(attempt, "", names)
end

# The airing on the deck, if there is one: its folder, a key that tells it from the folder's other
# airings, and the time at which its episode began or would have, had it run straight through.
nothing = {folder = "", key = "", began = 0.}
on_air = ref(nothing)
plays_episode = ref(false)
last_filler = ref("")
filler_due = ref(0.)

# aired/FOLDER holds the last airing's key, how it stands, and then the files in order of airing.
def remember(folder, key, state, files) = save(folder, [key, state, ...files]) end
def aired_in(folder) = list.tl(list.tl([...lines_of("aired/" ^ folder), "", ""])) end

# Leaves the airing on the deck, and notes where it would resume.
def pause() =
  airing = !on_air
  if airing.folder != "" then
    state = if !plays_episode then "paused #{now() - airing.began}" else "over" end
    remember(airing.folder, airing.key, state, aired_in(airing.folder))
  end
  if !plays_episode then deck.set(silence) end
  on_air := nothing
  plays_episode := false
end

# Begins or resumes an airing, and says whether it has an episode.
def play(name, folder, key) =
  if (!on_air).folder == folder and (!on_air).key == key then
    true
  else
    pause()
    path = "programmes/" ^ folder
    saved = lines_of("aired/" ^ folder)
    files = files_in(path)
    aired = list.filter(fun (own) -> list.mem(own, files), aired_in(folder))
    if list.hd(default="", saved) == key then
      state = string.split(separator=" ", list.nth(default="", saved, 1))
      seconds = float_of_string(default=0., list.nth(default="", state, 1))
      # Found playing, it was cut off by a restart, and goes on as if it had not been.
      from = if list.hd(default="", state) == "playing" then now() - seconds else seconds end
      episode = "#{path}/#{list.last(default='', saved)}"
      plays_episode := saved != [] and state != ["over"] and load(episode, from=from, show=name)
      on_air := {folder = folder, key = key, began = now() - from}
      if !plays_episode then remember(folder, key, "playing #{now() - from}", aired) end
      true
    else
      fresh = list.filter(fun (own) -> not list.mem(own, aired), files)
      episode = load_first(path, [...fresh, ...aired], show=name)
      if episode == "" then
        note("#{path} has nothing to play")
      else
        plays_episode := true
        on_air := {folder = folder, key = key, began = now()}
        remember(folder, key, "playing #{now()}", [...list.filter(fun (own) -> own != episode, aired), episode])
      end
      episode != ""
    end
  end
end

def fill() =
  if not deck.is_ready() then
    plays_episode := false
    if now() >= !filler_due or now() < !filler_due - 2. then
      files = files_in("filler")
      next = list.index(fun (own) -> own == !last_filler, files) + 1
      later = list.filter(fun (own) -> fst(own) >= next, list.indexed(files))
      last_filler := load_first("filler", [...list.map(snd, later), ...files])
      filler_due := now() + if !last_filler == "" then 2. else 0. end
    end
  end
end

# `decide` is asked before every frame of sound, and calls `play` or `pause`.
def station(decide) =
  def step() = decide(); fill() end
  radio = source.on_frame(mksafe(deck), step)
  target = getenv("RADIO_OUTPUT")
  if target == "speaker" then
    ignore(output(radio))
  elsif target != "" then
    ignore(output.file(%wav, flush=true, target, radio))
  else
    ignore(output.dummy(radio))
    note("RADIO_OUTPUT is not set, so only the outputs of your own script have sound")
  end
  radio
end
