
# The days since 1 March of the year 0.
def date(year, month, day) =
  year = if month < 3 then year - 1 else year end
  365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) mod 12) + 2) / 5 + day - 1
end

# Which days a slot airs on. Monday is 1, and the last such day of a month is week -1.
def weekly(weekday, ~weeks=[], ~every=1, ~from=0, ~until=99999999, ~except=[]) =
  def includes(day) =
    def is_week(week) =
      noon = time.utc(86400. * float_of_int(day - date(1970, 1, 1)) + 43200.)
      next_month = date(noon.year + noon.month / 12, noon.month mod 12 + 1, 1)
      if week == -1 then day + 7 >= next_month else (noon.day + 6) / 7 == week end
    end
    (day + 2) mod 7 + 1 == weekday and from <= day and day <= until and ((day - from) / 7) mod every == 0
      and (weeks == [] or list.exists(is_week, weeks)) and not list.mem(day, except)
  end
  includes
end
def on(own) = fun (day) -> day == own end

# Of the slots that cover a minute, the last one added airs. Times are minutes after the day's midnight.
slots = ref([])
def air(includes, start, stop, folder, name, ~first=null()) =
  slots := {includes = includes, start = start, stop = stop, first = first ?? start, folder = folder, name = name} :: !slots
end

last_minute = ref(0)
def follow_timetable() =
  local = time.local(now())
  today = date(local.year, local.month, local.day)
  minute = 1440 * today + 60 * local.hour + local.min
  # When summer time ends, what is on plays through the hour that comes twice.
  if minute > !last_minute or minute < !last_minute - 60 then
    last_minute := minute
    def find(found, slot) =
      day = if minute - 1440 * today >= slot.start then today else today - 1 end
      at = minute - 1440 * day
      if list.is_empty(found) and slot.start <= at and at < slot.stop and slot.includes(day) then
        [(slot, day)]
      elsif list.is_empty(found) and day == today and at + 1440 < slot.stop and slot.includes(day - 1) then
        [(slot, day - 1)]
      else
        found
      end
    end
    found = list.fold(find, [], !slots)
    if list.is_empty(found) then pause() end
    def begin_airing(own) =
      let (slot, day) = own
      ignore(play(slot.name, slot.folder, "#{1440 * day + slot.first}"))
    end
    list.iter(begin_airing, found)
  end
end

